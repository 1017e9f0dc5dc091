"""The Direction tab: what the transmitter's direction changes, by the exact solution."""

from typing import Any

import numpy as np
from dash import html

from layouts.components.text import error_rate
from layouts.components.widgets import attributes, compact, facts, progress, set_button, when
from layouts.plotting.figures import (
    FAMILY_COLOURS,
    MODEL_LINES,
    MUTED,
    Axis,
    Figure,
    figure,
    plot_card,
)
from layouts.receptors.parts import map_card
from mcrx_core.basics.fields import Choice
from mcrx_core.detection.ber import SMALLEST_BER
from mcrx_core.studies.directions import DirectionalBer

MODEL = Choice(
    name="direction_model",
    label="model",
    help="A point transmitter (PTAR) or a membrane-fusion transmitter (MTAR).",
    options={"PTAR": "PTAR", "MTAR": "MTAR"},
    default="PTAR",
)
#: Evenly spread directions that the BER is computed from.
DIRECTIONS = 200

CAPTURE_FACTS = {"most": "Most", "least": "Least", "mean": "Mean", "here": "From the marker"}
_ROWS = {
    "best": "Best direction",
    "mean": "Mean over directions",
    "worst": "Worst direction",
    "here": "From the marker",
    "averaged": "Averaged channel",
    "paper": "The paper's formula for it",
}
BER_CELLS = [f"direction-{row}-{kind}" for row in _ROWS for kind in ("fixed", "tuned")]

_KEYS = "Map of capture. Click, or use the arrow keys, to place the transmitter."
_PLACED = {"tx_theta": ".+"}


def tools() -> list[Any]:
    clear = {"tx_theta": None, "tx_phi": None}
    return [
        progress("directions"),
        set_button("Average over directions", clear, **when(_PLACED)),
        compact(MODEL, "Model", buttons=True),
    ]


def body() -> list[Any]:
    pointer = html.Span(id="capture-pointer", className="hint")
    figures = facts("capture", CAPTURE_FACTS, className="capture-facts map-foot")
    note = html.P(id="share-note", className="hint map-foot")
    cards = [
        map_card("capture-map", "Capture by direction", _KEYS, tools=pointer, footer=figures),
        plot_card("share-map", "Each patch's share", footer=note),
        plot_card("direction-ber", "Bit error rate (BER) over directions"),
        _table(),
    ]
    return [html.Div(cards, className="plots results")]


def _table() -> html.Section:
    head = [
        html.Th("Bit error rate", scope="col"),
        html.Th(["One threshold", html.Small(id="direction-threshold")], scope="col"),
        html.Th(["Tuned", html.Small("to each direction")], scope="col"),
    ]
    rows = [
        html.Tr(
            [
                html.Th(label, scope="row"),
                *(html.Td(id=f"direction-{row}-{kind}") for kind in ("fixed", "tuned")),
            ],
            className=row,
            **(when(_PLACED) if row == "here" else {}),
        )
        for row, label in _ROWS.items()
    ]
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)])
    meaning = "The paper averages the channel over directions first, and reports the BER of that."
    return html.Section(
        [
            html.Div(table, className="scroller", tabIndex=0),
            html.P([meaning, " ", html.Span(id="direction-accuracy")], className="hint map-foot"),
        ],
        id="direction-table",
        className="card",
        **attributes(aria_label="Bit error rates over directions"),
    )


def ber_texts(found: DirectionalBer, paper: float | None) -> dict[str, str]:
    texts = {
        f"direction-{row}-{kind}": error_rate(getattr(spread, row))
        for kind, spread in (("fixed", found.fixed), ("tuned", found.tuned))
        for row in ("best", "mean", "worst")
    }
    return texts | {
        "direction-threshold": f"Ψ = {found.threshold}",
        "direction-averaged-fixed": error_rate(found.averaged),
        "direction-averaged-tuned": "",
        "direction-paper-fixed": "–" if paper is None else error_rate(paper),
        "direction-paper-tuned": "",
    }


def ber_figure(found: DirectionalBer, model: str) -> Figure:
    """The BER from the evenly spread directions, best first, beside the averaged channel's."""
    rank = (100 * (np.arange(DIRECTIONS) + 0.5) / DIRECTIONS).tolist()
    curves = {
        f"Ψ = {found.threshold}": (found.fixed, MODEL_LINES[model]),
        "Tuned Ψ": (found.tuned, {"color": FAMILY_COLOURS[0], "dash": "5px,3px"}),
    }
    traces = [
        _line(name, rank, np.sort(spread.ber[:DIRECTIONS]).tolist(), line | {"width": 2.4})
        for name, (spread, line) in curves.items()
    ]
    level = {"color": MUTED, "dash": "dot", "width": 1.6}
    traces.append(_line("Averaged channel", [0, 100], [found.averaged] * 2, level))
    values = [y for trace in traces for y in trace["y"] if y] or [SMALLEST_BER]
    span = (min(values) / 1.5, min(1.5 * max(values), 1))
    x = Axis("Share of the directions, best first (%)", (0, 100))
    drawn = figure(traces, x, Axis("Average BER", span, log=True))
    if 5 < span[1] / span[0] < 300:  # a label on every digit would not fit
        drawn["layout"]["yaxis"]["dtick"] = "D2"
    return drawn


def _line(name: str, x: list[float], y: list[float], line: dict[str, Any]) -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": line}
