"""Puts each numbered curve's number on its line, where that is furthest from the other lines."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcrx_core.basics.arrays import Floats

# In pixels: the smallest plotting area, and the room that a number needs on it.
_WIDTH, _HEIGHT, _ROOM = 220, 150, 15
_STEP = 3
_PLACES = 40  # the most that are tried on one line
# Clears the line from behind a number. The page's style sheet has its own, for either theme.
_HALO = ", ".join(f"{x}px {y}px 1px white" for x in (-2, 0, 2) for y in (-2, 0, 2))


def numbers(traces: Sequence[dict[str, Any]], layout: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A trace for the `number` in the `meta` of each curve that has one, and has room for it."""
    curves = [trace for trace in traces if "curve" in trace.get("meta", ())]
    if not any("number" in curve["meta"] for curve in curves):
        return []
    xs = _pixels([curve["x"] for curve in curves], layout["xaxis"], _WIDTH)
    ys = _pixels([curve["y"] for curve in curves], layout["yaxis"], _HEIGHT)
    # Points are complex numbers, so that a distance is an absolute value.
    lines = [_evenly(x, y) for x, y in zip(xs, ys, strict=True)]
    taken: list[complex] = []
    labels = []
    for k, (curve, x, y) in enumerate(zip(curves, xs, ys, strict=True)):
        if "number" not in curve["meta"]:
            continue
        inside = (abs(2 * x - _WIDTH) < _WIDTH - _ROOM) & (abs(2 * y - _HEIGHT) < _HEIGHT - _ROOM)
        places = np.flatnonzero(inside)[:: 1 + inside.sum() // _PLACES]
        points = x[places] + 1j * y[places]
        from_numbers = _distance(points, np.array(taken))
        from_lines = _distance(points, np.concatenate([[], *lines[:k], *lines[k + 1 :]]))
        # Where lines coincide, the second term spreads their numbers out.
        merit = np.where(from_numbers < _ROOM, -1, from_lines + from_numbers / 100)
        if merit.max(initial=-1) >= 0:
            labels.append(_label(curve, places[merit.argmax()]))
            taken.append(points[merit.argmax()])
    return labels


def _label(curve: Mapping[str, Any], at: int) -> dict[str, Any]:
    return {
        "x": [curve["x"][at]],
        "y": [curve["y"][at]],
        "mode": "text",
        "text": [str(curve["meta"]["number"])],
        "textfont": {"shadow": _HALO},
        "legendgroup": curve["legendgroup"],
        "showlegend": False,
        "hoverinfo": "skip",
        "meta": {"csv": False},
    }


def _pixels(series: Sequence[Any], axis: Mapping[str, Any], length: float) -> list[Floats]:
    values = [np.array(one, dtype=float) for one in series]
    if axis["type"] == "log":
        values = [np.log10(np.where(one > 0, one, np.nan)) for one in values]
    every = np.concatenate(values)
    known = every[np.isfinite(every)]
    origin = known[0] if len(known) and axis["type"] == "log" else 0
    low, high = axis.get("range") or (known.min(initial=origin), known.max(initial=origin))
    return [length * (one - low) / (high - low or 1) for one in values]


def _evenly(x: Floats, y: Floats) -> Any:
    """Points every few pixels along a line, however steep it is."""
    points = (x.clip(-_ROOM, _WIDTH + _ROOM) + 1j * y.clip(-_ROOM, _HEIGHT + _ROOM))[
        np.isfinite(x + y)
    ]
    if len(points) < 2:
        return points
    along = abs(np.diff(points, prepend=points[0])).cumsum()
    return np.interp(np.arange(0, along[-1], _STEP), along, points)


def _distance(points: Any, others: Any) -> Any:
    """From each of the `points` to the nearest of the `others`."""
    return abs(points[:, None] - others).min(axis=1, initial=_WIDTH)
