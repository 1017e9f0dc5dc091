"""The one way to draw a curve, a legend entry and points with error bars.

Lines are theory, and markers are simulation or data.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from layouts.components.text import plot_text
from layouts.plotting.figures import (
    DECORATION,
    FAMILY_COLOURS,
    FAMILY_SYMBOLS,
    MODEL_LINES,
    MUTED,
    Trace,
)


def line(name: str, x: Any, y: Any, style: Mapping[str, Any], width: float = 2.4) -> Trace:
    look = {"mode": "lines", "line": {**style, "width": width}}
    return {"name": plot_text(name), "x": x, "y": y, **look}


def curve(index: int, name: str, x: Any, y: Any, model: str, member: int, alone: bool) -> Trace:
    """The figure's curve number `index`, of the current scenario (`member` 0) or another.

    If the model is `alone`, colour tells the members apart. Otherwise it tells the models.
    """
    trace = line(name, x, y, MODEL_LINES[model])
    trace |= {"meta": {"curve": index}, "legendgroup": model}
    if member:
        colour = FAMILY_COLOURS[member - 1] if alone else trace["line"]["color"]
        trace["line"] |= {"color": colour, "width": 1.8 if alone else 1.2}
        trace["marker"] = _member_marker(member, colour) | {"maxdisplayed": 9}
        trace |= {"mode": "lines+markers", "legendgroup": f"member{member}", "showlegend": alone}
    return trace


def legend_entry(name: str, x: Sequence[Any] = (None,), y: Sequence[Any] = (None,)) -> Trace:
    """Markers that are listed after the curves, and are no data for the CSV file."""
    listed = {"mode": "markers", "showlegend": True, "legendrank": 2000}
    return DECORATION | {"name": plot_text(name), "x": list(x), "y": list(y), **listed}


def family_legend(labels: Mapping[int, str]) -> list[Trace]:
    """An entry for each member, for when colour is taken up by the models."""
    # Long labels would squeeze the plot, and the pins above it say the same. Images get them all.
    roomy = sum(map(len, labels.values())) <= 36
    shown = {"showlegend": roomy, "meta": {"csv": False, "print_legend": True}}
    return [
        legend_entry(label)
        | {"marker": _member_marker(member, MUTED), "legendgroup": f"member{member}", **shown}
        for member, label in labels.items()
    ]


def points(name: str, x: Any, estimate: Any, colour: str, **marker: Any) -> Trace:
    """Markers with error bars, for an `estimate` of values and their lower and upper ends."""
    value, low, high = map(np.asarray, estimate)
    bars = {"array": high - value, "arrayminus": value - low, "thickness": 1.2, "width": 0}
    look = {"mode": "markers", "marker": {"color": colour, "size": 5.5, **marker}}
    return {"name": name, "x": x, "y": value, "error_y": bars | {"color": colour}, **look}


def _member_marker(member: int, colour: str) -> dict[str, Any]:
    symbol = f"{FAMILY_SYMBOLS[member - 1]}-open"
    return {"symbol": symbol, "size": 7, "color": colour, "line": {"width": 1.4}}
