"""A sweep as curves or as a heat map, with its gaps and doubtful stretches marked."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from layouts.components.text import plot_text
from layouts.plotting.figures import INK, MUTED, Axis, Figure, Trace, decade_below, figure, round_up
from layouts.plotting.traces import curve, family_legend, legend_entry
from mcrx_core.detection.ber import SMALLEST_BER
from mcrx_core.studies.sweeps import Point

_DOUBT, _DOUBT_COLOUR = "Outside the theory's range", "rgba(232,178,40,0.33)"
_GAP = "Impossible"
_NOTE_LIMIT = 4
_BREAK = (None, None, Point(math.nan))  # lifts the pen between curves


class Curve(NamedTuple):
    """The points computed so far of one model, and one `member` of the family (counted from 0).

    `model` is empty for a result of the receiver alone.
    """

    model: str
    member: int
    label: str
    x: list[float]
    points: list[Point]

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.model, self.label])) or "Receiver"


def curves_figure(curves: Sequence[Curve], x: Axis, y: Axis) -> Figure:
    one_model = len({curve.model for curve in curves}) == 1
    traces = [
        curve(
            i,
            c.name,
            c.x,
            [_height(p, y.log) for p in c.points],
            c.model or "PTAR",
            c.member,
            one_model,
        )
        for i, c in enumerate(curves)
    ]
    heights = [height for line in traces for height in line["y"] if height is not None]
    doubtful = [
        (at, height if point.caution else None)
        for c, line in zip(curves, traces, strict=True)
        for at, height, point in [*zip(c.x, line["y"], c.points, strict=True), _BREAK]
    ]
    if any(height is not None for _, height in doubtful):
        halo = {"mode": "lines", "line": {"color": _DOUBT_COLOUR, "width": 13}, "hoverinfo": "skip"}
        traces.insert(0, legend_entry(_DOUBT, *zip(*doubtful, strict=True)) | halo)
    if not one_model:
        traces += family_legend({c.member: c.label for c in curves if c.member})
    gaps = {at: p.problem for c in curves for at, p in zip(c.x, c.points, strict=True) if p.problem}
    layout: dict[str, Any] = {}
    if gaps:
        traces.append(_gap_marks(list(gaps), [0.015] * len(gaps), gaps.values()) | {"yaxis": "y2"})
        layout["yaxis2"] = {
            "overlaying": "y",
            "range": [0, 1],
            "visible": False,
            "fixedrange": True,
        }
    if y.log and heights:
        y = y._replace(span=(decade_below(min(heights)), round_up(1.1 * max(heights))))
    drawn = figure(traces, x, y, **layout)
    drawn["layout"]["yaxis"]["rangemode"] = "tozero"
    return drawn


def map_figure(
    rows: Sequence[Curve], xs: list[float], ys: list[float], *axes: Axis, signed: bool
) -> Figure:
    """A heat map with one row for each of `ys`. The axes are x, y and the result's."""
    x, y, z = axes
    cells = {
        (at, height): point
        for height, row in zip(ys, rows, strict=True)
        for at, point in zip(row.x, row.points, strict=True)
    }
    values = [[_height(cells.get((at, height)), z.log) for at in xs] for height in ys]
    title = f"log₁₀ of {z.title[:1].lower()}{z.title[1:]}" if z.log else z.title
    if z.log:
        values = [[None if v is None else math.log10(v) for v in row] for row in values]
    heat: Trace = {
        "type": "heatmap",
        "x": xs,
        "y": ys,
        "z": values,
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": plot_text(title), "side": "right"}, "outlinewidth": 0},
        "hoverongaps": False,
        "hovertemplate": "(%{x}, %{y})<br>%{z:.4~g}<extra></extra>",
    }
    if signed and not z.log:
        heat |= {"colorscale": [[0, "#2166ac"], [0.5, "#f7f7f7"], [1, "#b2182b"]], "zmid": 0}
    traces = [heat]
    if doubtful := [at for at, point in cells.items() if point.caution]:
        dots = {"color": "#e8b228", "size": 6, "line": {"color": INK, "width": 1}}
        marks = {"marker": dots, "hoverinfo": "skip"}
        traces.append(legend_entry(_DOUBT, *zip(*doubtful, strict=True)) | marks)
    if gaps := {at: point.problem for at, point in cells.items() if point.problem}:
        traces.append(_gap_marks([x for x, _ in gaps], [y for _, y in gaps], gaps.values()))
    drawn = figure(
        traces, x._replace(span=_cells(xs, x.log)), y._replace(span=_cells(ys, y.log)), z=title
    )
    for name in ("xaxis", "yaxis"):
        drawn["layout"][name]["showgrid"] = False
    return drawn


def explanations(curves: Sequence[Curve], symbol: str, log: bool) -> list[tuple[str, str]]:
    """A line for each kind of gap and doubt: where it first occurs, and why."""
    found: dict[tuple[str, str], str] = {}
    for kind, at, text in _remarks(curves):
        # Messages of one kind differ only in their numbers.
        wording = "".join(letter for letter in text if letter.isalpha())
        place = f"No result at {symbol} = {at:.4g} and points like it. " if kind == "gap" else ""
        found.setdefault((kind, wording), place + text)
    lines = [(kind, text) for (kind, _), text in sorted(found.items())][:_NOTE_LIMIT]
    if log and any(point.value < SMALLEST_BER for c in curves for point in c.points):
        lines.append(("gap", f"Values below {SMALLEST_BER:g} are left off the logarithmic scale."))
    return lines


def _remarks(curves: Sequence[Curve]) -> Iterator[tuple[str, float, str]]:
    for c in curves:
        for at, point in zip(c.x, c.points, strict=True):
            if point.problem or point.caution:
                yield "gap" if point.problem else "doubt", at, point.problem or point.caution


def _height(point: Point | None, log: bool) -> float | None:
    if point is None or math.isnan(point.value) or (log and point.value < SMALLEST_BER):
        return None
    return point.value


def _gap_marks(x: Sequence[float], y: Sequence[float], reasons: Any) -> Trace:
    return legend_entry(_GAP, x, y) | {
        "marker": {"symbol": "x-thin", "size": 6, "line": {"color": MUTED, "width": 1.3}},
        "text": ["<br>".join(map(plot_text, textwrap.wrap(reason, 60))) for reason in reasons],
        "hoverinfo": "text",
    }


def _cells(values: list[float], log: bool) -> tuple[float, float]:
    """The outer edges of cells centred on `values`."""
    first, second, last_but_one, last = values[0], values[1], values[-2], values[-1]
    if log:
        return first * math.sqrt(first / second), last * math.sqrt(last / last_but_one)
    return first - (second - first) / 2, last + (last - last_but_one) / 2
