"""The current scenario and its pins as series to plot, for Explore and for Learn."""

from typing import NamedTuple

from callbacks.lanes import Settings
from callbacks.lanes.notices import Notice, alert
from layouts.components.pins import pin_labels
from layouts.explore.plots import (
    Axes,
    Series,
    absorbed_figure,
    ber_figure,
    dwarfed,
    rate_figure,
)
from layouts.plotting.figures import Figure, decade_below, round_up
from mcrx_core import InputError, Scenario, channel
from mcrx_core.studies.curves import threshold_curve, threshold_span, time_curves, time_span
from mcrx_core.studies.results import absorbed_limit, peak_rate

_PLOTS = {"rate": rate_figure, "absorbed": absorbed_figure, "ber": ber_figure}


class Case(NamedTuple):
    scenario: Scenario
    model: str
    pin: int | None


class Comparison(NamedTuple):
    cases: list[Case]
    series: list[Series]
    axes: Axes
    labels: dict[int | None, str]
    #: By message: why some cases are left out, and their names.
    refusals: dict[str, tuple[InputError, list[str]]]

    @property
    def notices(self) -> list[Notice]:
        return [alert(p, f"No {', '.join(names)}. ") for p, names in self.refusals.values()]

    def figure(self, name: str) -> Figure:
        return _PLOTS[name](self.series, self.axes)

    def figures(self) -> dict[str, Figure]:
        return {name: self.figure(name) for name in _PLOTS}


def compare(settings: Settings, held: Axes | None = None) -> Comparison:
    """The paper's curves of each model shown, on axes that suit them unless some are `held`."""
    scenarios = {None: settings.scenario.as_in_paper()}
    pins = {slot: scenario.as_in_paper() for slot, scenario in settings.pins.items()}
    labels = pin_labels(settings.scenario, settings.pins)
    cases = []
    refusals: dict[str, tuple[InputError, list[str]]] = {}
    for pin, scenario in (scenarios | pins).items():
        for model in settings.options["models"]:
            try:
                channel(scenario, model)
                cases.append(Case(scenario, model, pin))
            except InputError as problem:
                name = model if pin is None else f"{model} of pin {pin + 1}"
                refusals.setdefault(str(problem), (problem, []))[1].append(name)
    axes = held or _suitable_axes(cases, settings)
    return Comparison(
        cases, [sample(case, labels[case.pin], axes) for case in cases], axes, labels, refusals
    )


def sample(case: Case, label: str, axes: Axes) -> Series:
    scenario, model, pin = case
    time = time_curves(scenario, model, axes.t_min, axes.t_max)
    return Series(model, label, pin, time, threshold_curve(scenario, model, axes.threshold_max))


def _suitable_axes(cases: list[Case], settings: Settings) -> Axes:
    options = settings.options
    start, end = time_span(channel(s, model) for s, model, _ in cases)
    t_max = options["t_max"] or round_up(end)
    t_min = decade_below(min(start, t_max / 10)) if options["time_scale"] == "log" else 0
    highest = round_up(max((threshold_span(s, model) for s, model, _ in cases), default=5))
    log_rate, log_absorbed = (
        dwarfed([height(s, model) for s, model, _ in cases])
        if options["y_scale"] == "auto"
        else options["y_scale"] == "log"
        for height in (peak_rate, absorbed_limit)
    )
    return Axes(t_min, t_max, highest, log_rate, log_absorbed)
