"""Direction: capture, shares and bit errors against where the transmitter is.

The maps come in one request and the bit errors, which need whole curves, in the next.
"""

from pydantic import Field

from callbacks.lanes import Answer, Ask, Lane, State, always, fingerprint
from callbacks.lanes.notices import Notice, alert
from layouts.components.text import error_rate, number, percent
from layouts.plotting.figures import blank
from layouts.receptors.direction import (
    BER_CELLS,
    CAPTURE_FACTS,
    DIRECTIONS,
    MODEL,
    ber_figure,
    ber_texts,
)
from layouts.receptors.maps import field_map, share_map, with_transmitter
from mcrx_core import InputError, Scenario, average_ber, optimal_threshold
from mcrx_core.exact.solution import Accuracy
from mcrx_core.geometry.projection import raster
from mcrx_core.models.channels import direction, molecules_per_bit, route
from mcrx_core.studies.directions import ber_over_directions, capture_map
from mcrx_core.studies.exact_results import exact_channel, exact_cost, patch_shares

_PIXEL_ROWS = 140
_NOTICEABLE_SECONDS = 0.7
_PLOTS = ("capture-map", "share-map", "direction-ber")
_NO_MAPS = {f"capture-{name}": "–" for name in CAPTURE_FACTS} | {"share-note": ""}
_NO_CAPTIONS = {"direction-threshold": "", "direction-accuracy": ""}
_STOPPED = "Stopped. Change a setting to start again."


class Solved(State):
    """Keys of what has been announced and drawn, and what the solver said of its accuracy."""

    announced: str = ""
    maps: str = ""
    errors: str = ""
    here: str = ""
    threshold: int = Field(default=0, ge=0, le=10**9)
    doubts: dict[str, str] = Field(default={}, max_length=3)


def respond(ask: Ask[Solved]) -> Answer:
    s, model = ask.settings.scenario, ask.settings.options[MODEL.name]
    answer = Answer(state := ask.state)
    try:
        channel = fingerprint(s.layout, route(s, model), molecules_per_bit(s, model))
        maps, errors = fingerprint(channel, direction(s)), fingerprint(channel, s.T_b, s.Q, s.P_1)
        here = fingerprint(errors, direction(s))
        if state.here != here:
            state.here = ""
            answer.texts |= dict.fromkeys(("direction-here-fixed", "direction-here-tuned"), "…")
        if state.errors not in (errors, ""):
            _forget_errors(answer, state, "…", "Solving…")
        if ask.command == "stop":
            if state.errors != errors:
                _forget_errors(answer, state, "–", _STOPPED)
            if state.maps != maps:
                _forget_maps(answer, state, _STOPPED)
        elif state.maps != maps:
            if state.announced != channel and _slow(s, model):
                _forget_maps(answer, state, "Solving…")
                state.announced, answer.more, answer.progress = channel, True, 0.05
            else:
                _draw_maps(answer, state, s, model)
                state.maps, answer.more = maps, not ask.hold
                answer.progress = 0.3 if answer.more and state.errors != errors else None
        elif state.here != here and not ask.hold:
            _draw_errors_or_say_why(answer, state, s, model, errors)
            state.here = here if state.errors else ""
    except InputError as problem:
        _forget_maps(answer, state, "Not solved: see the message.")
        _forget_errors(answer, state, "–", "Not solved: see the message.")
        answer.notices.append(_refusal(problem))
    answer.notices += [Notice("warning", text[:500]) for text in state.doubts.values() if text]
    return answer


def _refusal(problem: InputError, prefix: str = "") -> Notice:
    """The paper's solver knows no directions, so here it is not the cure that it is elsewhere."""
    if problem.field != "solver":
        return alert(problem, prefix)
    return Notice("alert", prefix + str(problem).replace(", or set solver = paper", ""))


def _slow(s: Scenario, model: str) -> bool:
    return exact_cost(s, model, curves=False) > _NOTICEABLE_SECONDS


def _forget_maps(answer: Answer, state: Solved, why: str) -> None:
    state.maps, state.doubts = "", state.doubts | {"maps": ""}
    answer.props |= {name: {"figure": blank(why)} for name in _PLOTS[:2]}
    answer.texts |= _NO_MAPS


def _forget_errors(answer: Answer, state: Solved, cell: str, why: str) -> None:
    state.errors = state.here = ""
    state.doubts |= {"errors": "", "here": ""}
    answer.props[_PLOTS[2]] = {"figure": blank(why)}
    answer.texts |= dict.fromkeys(BER_CELLS, cell) | _NO_CAPTIONS


def _draw_maps(answer: Answer, state: Solved, s: Scenario, model: str) -> None:
    seen, shares, N_T = capture_map(s, model), patch_shares(s), molecules_per_bit(s, model)
    grid = seen.theta, seen.phi, N_T * seen.absorbed
    title = f"Absorbed in the limit (molecules of {N_T})"
    figures = [field_map(raster(*grid, _PIXEL_ROWS), grid, title, s.patches)]
    figures.append(share_map(s.patches, shares))
    here, accuracy, source = "–", seen.accuracy, "Averaged over directions"
    if (where := direction(s)) is not None:
        figures = [with_transmitter(figure, *where) for figure in figures]
        faced = exact_channel(s, model)
        here, source = number(N_T * faced.absorbed_limit), "From the marker"
        accuracy = max(accuracy, faced.limit_accuracy)
    answer.props |= {name: {"figure": f} for name, f in zip(_PLOTS, figures, strict=False)}
    state.doubts["maps"] = accuracy.message
    most, least = int(shares.argmax()), int(shares.argmin())
    taken = f"patch {most + 1} takes the most, {percent(shares[most])}, and patch {least + 1} "
    taken += f"the least, {percent(shares[least])}."
    if s.N_p == 1 or not shares.any():
        taken = "the one patch takes all." if shares.any() else "too little arrives to divide."
    answer.texts |= {
        "capture-most": number(grid[2].max()),
        "capture-least": number(grid[2].min()),
        "capture-mean": number(N_T * seen.mean),
        "capture-here": here,
        "share-note": f"{source}, {taken} Estimated error of the capture: {_error(accuracy)}.",
    }


def _draw_errors_or_say_why(
    answer: Answer, state: Solved, s: Scenario, model: str, key: str
) -> None:
    """Whole curves cost more than the maps, so the solver may refuse them alone."""
    try:
        if state.errors != key:
            _draw_errors(answer, state, s, model)
            state.errors = key
        if direction(s) is not None:
            faced = s.replace(solver="exact")
            thresholds = [state.threshold, optimal_threshold(faced, model)]
            fixed, tuned = map(error_rate, average_ber(faced, model, thresholds))
            answer.texts |= {"direction-here-fixed": fixed, "direction-here-tuned": tuned}
        state.doubts["here"] = exact_channel(s, model).accuracy.message
    except InputError as problem:
        _forget_errors(answer, state, "–", "Not solved: see the message.")
        answer.notices.append(_refusal(problem, "No bit error rates. "))


def _draw_errors(answer: Answer, state: Solved, s: Scenario, model: str) -> None:
    found = ber_over_directions(s, model, DIRECTIONS)
    try:
        printed = s.as_in_paper()
        paper = float(average_ber(printed, model, [optimal_threshold(printed, model)])[0])
    except InputError:  # its formula fails at high coverage
        paper = None
    state.threshold, state.doubts["errors"] = found.threshold, found.accuracy.message
    answer.props[_PLOTS[2]] = {"figure": ber_figure(found, model)}
    answer.texts |= ber_texts(found, paper)
    answer.texts["direction-accuracy"] = (
        f"The mean is over {DIRECTIONS} evenly spread directions. Estimated error of the counts "
        f"behind these rates: {_error(found.accuracy)}."
    )


def _error(accuracy: Accuracy) -> str:
    return percent(min(accuracy.error, 1), 2).replace(" %", "\u00a0%")


_WHEN = {"view": "receptors", "receptor_tab": "direction"}
LANES = (Lane("directions", respond, Solved, _WHEN, heavy=always),)
