"""The exact solver's own results for a scenario, whichever solver that scenario names."""

from mcrx_core.basics import Floats, InputError
from mcrx_core.exact import response
from mcrx_core.exact.ladder import Ladder
from mcrx_core.exact.response import ExactChannel
from mcrx_core.exact.solution import Accuracy, Request, relative_capacitance
from mcrx_core.models import channels
from mcrx_core.propagation.route import Route
from mcrx_core.scenario import Scenario


def exact_channel(scenario: Scenario, model: str) -> ExactChannel:
    """The response of a receiver with its real patches, whichever solver the scenario names.

    Args:
        scenario: Without `tx_theta` and `tx_phi`, in radians, directions are averaged.
        model: "PTAR" or "MTAR".
    Returns:
        An `ExactChannel`: a `Channel` that also has an `accuracy` and each patch's `shares`.
    Validity:
        Any coverage, and up to 2,500 patches unless they are very crowded. The aim is 0.1 %, and
        `accuracy.message` says when that is missed.
    Source:
        It solves Huang et al. (2022), Eq. (2) under the mixed boundary condition of Eq. (3), which
        the paper replaces with a uniform one.

    >>> c = exact_channel(Scenario(N_p=1, tx_theta=1.5708, tx_phi=0), "PTAR")
    >>> round(c.absorbed_limit, 4), c.accuracy.message
    (0.0991, '')
    """
    return ExactChannel(
        scenario.receiver, patchy_route(scenario, model), channels.direction(scenario)
    )


def patch_shares(scenario: Scenario) -> Floats:
    """Each patch's share of the molecules absorbed in the end, by the exact solver.

    Args:
        scenario: Without `tx_theta` and `tx_phi`, in radians, directions are averaged.
    Returns:
        Fractions that add up to 1, in the order of `scenario.patches`. PTAR and MTAR have the same.
    Validity:
        That of `exact_channel`. An `InputError` is raised if too little arrives to compute.
    """
    return exact_channel(scenario, "PTAR").shares


def capacitance_accuracy(scenario: Scenario) -> Accuracy:
    """The estimated relative error of the exact G_p."""
    error = relative_capacitance(scenario.receiver)[1]
    return Accuracy.of(error, response.crowding(scenario.layout))


def exact_cost(
    scenario: Scenario, model: str = "PTAR", *, curves: bool = True, directions: int = 0
) -> float:
    """Roughly the seconds on one core that whole curves, or H_∞ alone, take with nothing cached.

    `directions` adds the channels that `ber_over_directions` needs for that many. This solves
    nothing. A hard case may be refined, which takes a few times longer. A layout that the solver
    would refuse costs nothing, since the refusal is immediate.
    """
    route = patchy_route(scenario, model)
    ladders = [Ladder.at(route.wavenumber()), *([response.ladder_for(route)] if curves else [])]
    requests = [Request(scenario.receiver, ladder) for ladder in ladders]
    try:
        for request in requests:
            request.check()
    except InputError:
        return 0.0
    seconds = sum(request.seconds for request in requests)
    if curves and (directions or channels.direction(scenario)):
        series = 2e-8 * len(requests[-1].plan.unknowns) + 8e-6
        seconds += response.series_length(route) * (3e-4 + (1 + directions) * series)
    return seconds


def patchy_route(scenario: Scenario, model: str) -> Route:
    """The route of a model that has patches."""
    if model == "PTFR":
        raise InputError("PTFR has no patches to solve for. Use PTAR or MTAR.", "model", "PTAR")
    return channels.route(scenario, model)
