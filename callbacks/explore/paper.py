"""Explore: the sphere, the three plots and the key figures."""

import math
from typing import Annotated

from pydantic import AfterValidator

from callbacks.explore.comparison import compare
from callbacks.explore.scene import scene_figures
from callbacks.lanes import Answer, Ask, Lane, State
from callbacks.lanes.notices import offering_exact
from layouts.components.pins import pin_row
from layouts.explore.exact import SOLVING, exact_row
from layouts.explore.panel import PATCHY, key_figure_texts, receiver_texts
from layouts.explore.plots import Axes
from mcrx_core import MODELS, InputError, Scenario, capacitance, effective_rate
from mcrx_core.studies.results import key_figures

_AVERAGED = (
    "The paper's curves are averaged over all transmitter directions. Only the exact solution "
    "and the simulation use tx_theta and tx_phi."
)


def _possible(axes: Axes) -> Axes:
    if not (0 <= axes.t_min < axes.t_max < 1e30 and 0 < axes.threshold_max < 1e7):
        raise ValueError("impossible axes")
    return axes


class Drawn(State):
    """The axes on the page, which stay still during a drag."""

    axes: Annotated[Axes, AfterValidator(_possible)] | None = None


def draw(ask: Ask[Drawn]) -> Answer:
    s = ask.settings.scenario
    comparison = compare(ask.settings, ask.state.axes if ask.hold else None)
    ask.state.axes = comparison.axes
    answer = Answer(comparison.figures(), _texts(s.as_in_paper()), notices=comparison.notices)
    answer.figures |= scene_figures(ask)
    answer.children |= ask.redraw("explore-pins", pin_row, comparison.labels)
    if s.solver == "exact":  # until the exact lane has answered
        answer.texts["exact-statement"] = SOLVING
        for model in PATCHY:
            answer.texts |= key_figure_texts(exact_row(model), None)
    if s.tx_theta is not None and s.solver == "paper":
        answer.notices.append(offering_exact(_AVERAGED))
    return answer


def _texts(scenario: Scenario) -> dict[str, str]:
    try:
        G_p, w_e = capacitance(scenario), effective_rate(scenario)
    except InputError:  # `compare` has said why
        G_p = w_e = math.nan
    texts = receiver_texts(scenario.patches, G_p, w_e)
    for model in MODELS:
        try:
            texts |= key_figure_texts(model, key_figures(scenario, model))
        except InputError:
            texts |= key_figure_texts(model, None)
    return texts


LANES = (Lane("explore", draw, {"view": "explore"}, Drawn),)
