"""Simulated points on top of a figure's curves."""

from collections.abc import Sequence

from layouts.plotting.figures import DECORATION, MUTED, Figure, Trace
from mcrx_core.studies.simulated_points import Mark


def with_marks(figure: Figure, marks: Sequence[tuple[int, list[Mark]]]) -> Figure:
    """`figure` with dots and intervals, each in the colour of the curve whose index it carries.

    The curves lose their own markers, which could be mistaken for simulated ones.
    """
    lines = [t for t in figure["data"] if "simplify" in t.get("line", {})]
    traces = [
        t | {"mode": "lines"} if "simplify" in t.get("line", {}) else t for t in figure["data"]
    ]
    for index, line in enumerate(lines):
        own = [mark for curve, found in marks if curve == index for mark in found]
        traces.append(_dots(line, own))
    key = {"name": "Simulated", "x": [None], "y": [None], "mode": "markers", "showlegend": True}
    traces.append(DECORATION | key | {"marker": {"color": MUTED, "size": 7}, "legendrank": 3000})
    return figure | {"data": traces}


def _dots(line: Trace, marks: list[Mark]) -> Trace:
    colour = line["line"]["color"]
    return {
        "name": f"{line['name']}, simulated",
        "x": [mark.x for mark in marks],
        "y": [mark.value for mark in marks],
        "error_y": {
            "array": [mark.high - mark.value for mark in marks],
            "arrayminus": [mark.value - mark.low for mark in marks],
            "color": colour,
            "thickness": 1.2,
            "width": 0,
        },
        "mode": "markers",
        "marker": {"color": colour, "size": 7},
        "legendgroup": line["legendgroup"],
        "showlegend": False,
    }
