"""The three plots of Explore, for the current scenario and any pinned beside it."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from layouts.components.text import error_rate, plot_text
from layouts.plotting.figures import (
    DECORATION,
    FAMILY_SYMBOLS,
    Axis,
    Figure,
    Trace,
    decade_below,
    figure,
    round_up,
)
from layouts.plotting.traces import curve, family_legend
from mcrx_core.basics.arrays import Floats
from mcrx_core.detection.ber import SMALLEST_BER
from mcrx_core.studies.curves import ThresholdCurve, TimeCurves

# On a linear axis, a curve lower than this share of the highest is hard to read.
_DWARFED = 0.2


class Series(NamedTuple):
    """One model of one scenario. `pin` is None for the current one, and otherwise counts from 0."""

    model: str
    label: str
    pin: int | None
    time: TimeCurves
    errors: ThresholdCurve
    exact: bool = False


class Axes(NamedTuple):
    """What stays still during a drag. A `t_min` above 0 makes the time axis logarithmic."""

    t_min: float
    t_max: float
    threshold_max: float
    log_rate: bool
    log_absorbed: bool


def dwarfed(heights: Sequence[float]) -> bool:
    """Whether some of these curves need a logarithmic axis to be read beside the others."""
    return any(0 < height < _DWARFED * max(heights) for height in heights)


def rate_figure(series: Sequence[Series], axes: Axes) -> Figure:
    traces = [t for _, t in _lines(series, lambda s: (s.time.t, s.time.rate))]
    heights = [float(s.time.rate.max()) for s in series]
    y = _height_axis("N_T h(t) (molecules/s)", heights, axes.log_rate, depth=20)
    return figure(traces + _pin_key(series), _time_axis(axes), y)


def absorbed_figure(series: Sequence[Series], axes: Axes) -> Figure:
    lines = list(_lines(series, lambda s: (s.time.t, s.time.absorbed)))
    limits = [
        {
            "name": f"{trace['name']} limit",
            "x": [axes.t_min, axes.t_max],
            "y": [s.time.limit] * 2,
            "mode": "lines",
            "line": {"color": trace["line"]["color"], "width": 1.3, "dash": "2px,3px"},
            "legendgroup": trace["legendgroup"],
            "showlegend": False,
        }
        for s, trace in lines
    ]
    heights = [s.time.limit for s in series]
    y = _height_axis("N_T H(t) (molecules)", heights, axes.log_absorbed, depth=10)
    return figure([t for _, t in lines] + limits + _pin_key(series), _time_axis(axes), y)


def ber_figure(series: Sequence[Series], axes: Axes) -> Figure:
    lines = list(_lines(series, lambda s: (s.errors.thresholds, s.errors.ber)))
    lowest = max(min((s.errors.whole.best for s in series), default=0.1), SMALLEST_BER)
    floor = decade_below(lowest**1.08 / 2)
    optima = _optima(lines, axes.threshold_max, -math.log10(floor))
    x = Axis("Threshold Ψ (molecules)", (0, axes.threshold_max))
    y = Axis("Average BER", (floor, floor**-0.07), log=True)
    return figure([t for _, t in lines] + optima + _pin_key(series), x, y)


def _lines(
    series: Sequence[Series], points: Callable[[Series], tuple[Any, Floats]]
) -> Iterator[tuple[Series, Trace]]:
    """A trace for each series, but for pinned ones that would lie exactly under the current one."""
    alone = _one_model(series)
    current = {s.model: points(s)[1] for s in series if s.pin is None and not s.exact}
    for index, s in enumerate(series):
        x, y = points(s)
        if not alone and s.pin is not None and np.array_equal(y, current.get(s.model, [])):
            continue
        name = f"{s.model} exact" if s.exact else s.model
        name += f", {s.label}" if s.label and (alone or s.pin is not None) else ""
        trace = curve(index, name, x, y, s.model, 0 if s.pin is None else s.pin + 1, alone)
        if s.exact:  # filled markers on a thin line
            symbol = "diamond-tall" if s.pin is None else FAMILY_SYMBOLS[s.pin]
            trace |= {
                "mode": "lines+markers",
                "line": trace["line"] | {"width": 1.2},
                "marker": {"symbol": symbol, "size": 7, "maxdisplayed": 22},
                "legendgroup": f"{trace['legendgroup']} exact",
            }
        yield s, trace


def _pin_key(series: Sequence[Series]) -> list[Trace]:
    labels = {s.pin + 1: s.label for s in series if s.pin is not None}
    return [] if _one_model(series) else family_legend(labels)


def _one_model(series: Sequence[Series]) -> bool:
    return len({s.model for s in series}) == 1


def _optima(lines: Sequence[tuple[Series, Trace]], width: float, decades: float) -> list[Trace]:
    """A dot at the bottom of each curve, labelled where there is room."""
    dots: list[Trace] = []
    labelled: list[tuple[float, float]] = []
    for series, line in lines:
        best = series.errors.whole
        ber = max(best.best, SMALLEST_BER)
        across, down = best.threshold / width, -math.log10(ber) / decades
        crowded = any(abs(across - x) < 0.13 and abs(down - y) < 0.08 for x, y in labelled)
        label = series.pin is None and not series.exact and not crowded and across <= 1
        if label:
            labelled.append((across, down))
        # Below a shallow optimum run the other curves, so its label goes above.
        shallow = math.log10(0.5 / ber) < 0.1 * decades
        position = f"{'top' if shallow else 'bottom'} {'right' if across < 0.07 else 'center'}"
        hover = f"Ψ* = {best.threshold}<br>BER {plot_text(error_rate(best.best))}"
        dot = {
            "name": f"{line['name']} optimum",
            "x": [best.threshold],
            "y": [ber],
            "mode": "markers+text" if label else "markers",
            "text": [f"Ψ* = {best.threshold}"],
            "textposition": position,
            "marker": {"color": line["line"]["color"], "size": 10 if series.pin is None else 6},
            "cliponaxis": across > 1,
            "hovertemplate": hover,
            "legendgroup": line["legendgroup"],
        }
        dots.append(DECORATION | dot)
    return dots


def _time_axis(axes: Axes) -> Axis:
    return Axis("Time t (s)", (axes.t_min, axes.t_max), log=axes.t_min > 0)


def _height_axis(title: str, heights: Sequence[float], log: bool, depth: float) -> Axis:
    """An axis up to the highest curve. A logarithmic one starts `depth` times below the lowest."""
    heights = [height for height in heights if height > SMALLEST_BER] or [1.0]
    if log:
        return Axis(title, (round_up(min(heights) / depth / 2), round_up(1.2 * max(heights))), True)
    return Axis(title, (0, round_up(1.04 * max(heights), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))))
