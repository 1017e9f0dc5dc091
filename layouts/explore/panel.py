"""The Explore view's components, and the text that fills them."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from layouts.components.cards import plot_card
from layouts.components.models import model_toggles
from layouts.components.tables import heading, table
from layouts.components.text import error_rate, number, percent
from layouts.components.view import View
from layouts.components.widgets import compact, facts, switch, when
from layouts.explore.exact import exact_row
from layouts.explore.scene import PICTURE, SHOW_TX
from mcrx_core import FIELDS, MODELS, Patches
from mcrx_core.basics.fields import Choice, Number

T_MAX = Number(
    name="t_max",
    label="end of the time axis",
    unit="s",
    help="Leave empty to suit the scenario.",
    limits=(1e-9, 1e12),
    blank="auto",
)
TIME_SCALE = Choice(
    name="time_scale",
    label="time scale",
    help="A logarithmic time axis shows fast and slow arrivals together.",
    options={"linear": "Linear", "log": "Log"},
    default="linear",
)
Y_SCALE = Choice(
    name="y_scale",
    label="vertical scale",
    help="Auto turns logarithmic when one curve dwarfs another.",
    options={"auto": "Auto", "linear": "Linear", "log": "Log"},
    default="auto",
)

PATCHY = ("PTAR", "MTAR")
_EXACT = {"solver": "exact"}

# Heading, unit and format of each key figure.
_COLUMNS: dict[str, tuple[str, str, Callable[[float], str]]] = {
    "peak": ("Peak rate", "molecules/s", number),
    "peak_time": ("Peak time", "s", number),
    "absorbed_limit": ("Absorbed", "in the limit", number),
    "late_share": ("Interference", "arrives after T_b", percent),
    "best_threshold": ("Best threshold", "molecules", "{:.0f}".format),
    "best_ber": ("Bit error rate", "at that threshold", error_rate),
}


def key_figure_texts(row: str, figures: Mapping[str, float] | None) -> dict[str, str]:
    """The text of a model's row by cell id; dashes if the model cannot take the scenario."""
    return {
        f"{row}-{name}": "–" if figures is None else write(figures[name])
        for name, (_, _, write) in _COLUMNS.items()
    }


def receiver_texts(patches: Patches, G_p: float, w_e: float) -> dict[str, str]:
    sizes = dict.fromkeys(number(a) for a in (patches.radius.min(), patches.radius.max()))
    return {
        "fact-capacitance": number(G_p / patches.r_R, 4),
        "fact-rate": f"{number(w_e, 4)} µm/s",
        "fact-radius": f"{' – '.join(sizes)} µm",
        "fact-count": f"{len(patches):,} covering {percent(float(patches.share.sum()))}",
    }


def _build() -> list[Any]:
    toolbar = [
        model_toggles(),
        switch(FIELDS["solver"], "Exact solution", "exact"),
        html.Span(className="spacer"),
        compact(T_MAX, "Time to"),
        compact(TIME_SCALE, "Time", buttons=True),
        compact(Y_SCALE, "Height", buttons=True),
    ]
    plots = [
        plot_card(
            "sphere",
            "Receiver",
            tools=switch(PICTURE, "Close-up", "receiver"),
            footer=_facts(),
            csv="actions:patches",
        ),
        plot_card("rate", "Hitting rate"),
        plot_card("absorbed", "Absorbed molecules, and their limits"),
        plot_card("ber", "Bit error rate (BER), and its optimum"),
    ]
    return [
        html.Div(toolbar, className="toolbar"),
        html.P(id="exact-statement", className="statement results", role="status", **when(_EXACT)),
        html.Div(id="explore-pins", className="pins"),
        html.Div(plots, className="plots results"),
        _key_figures(),
    ]


def _facts() -> html.Dl:
    names = {
        "count": "Patches",
        "radius": "Patch radius a",
        "capacitance": "Capacitance G_p / r_R",
        "rate": "Effective rate w_e",
    }
    return facts("fact", names, className="facts")


def _key_figures() -> html.Div:
    columns = {key: heading(title, unit) for key, (title, unit, _) in _COLUMNS.items()}
    exact = {exact_row(model): _name(model, "exact solution") for model in PATCHY}
    rows = {model: _name(model, meaning) for model, meaning in MODELS.items()} | exact
    extras = dict.fromkeys(exact, when(_EXACT))
    return table("Key figures", heading("Key figures"), columns, rows, extras, id="key-figures")


def _name(model: str, meaning: str) -> list[Any]:
    return [html.Span(className=f"swatch {model}"), html.B(model), html.Small(meaning)]


EXPLORE = View(
    "explore", "What does this receiver do?", (T_MAX, TIME_SCALE, Y_SCALE, PICTURE, SHOW_TX), _build
)
