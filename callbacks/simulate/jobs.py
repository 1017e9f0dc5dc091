"""What the settings ask of each tab: the theory to compare with, and the batches to run."""

from callbacks.lanes import Settings
from callbacks.lanes.notices import Notice, alert, offering_exact
from callbacks.simulate.runs import Batches, enough
from layouts.plotting.figures import round_up
from layouts.simulate import options
from mcrx_core import Scenario, channel, optimal_threshold
from mcrx_core.simulation import ErrorTally, Tally
from mcrx_core.simulation.plans import plan_errors, plan_molecules
from mcrx_core.studies.curves import time_span
from mcrx_core.studies.theories import Theories, theories

_MISSING = {"paper": "No curve from the paper. ", "exact": "No exact solution. "}
_AVERAGED = (
    "The simulated transmitter is in one direction, and the paper's curve is the average over all "
    "of them, so the two need not agree."
)


def _missing(found: Theories) -> list[Notice]:
    """Only warnings, since the other theory stands."""
    return [alert(why, _MISSING[solver]).as_warning() for solver, why in found.refusals.items()]


def theory_notices(s: Scenario, model: str, found: Theories) -> list[Notice]:
    notices = _missing(found)
    if model != "PTFR" and s.solver == "paper" and s.tx_theta is not None:
        notices.append(offering_exact(_AVERAGED))
    return notices + [Notice("warning", found.doubt)] * bool(found.doubt)


def duration(settings: Settings, model: str) -> float:
    """How long molecules are followed, in s. The exact solution does not change it."""
    theory = theories(settings.scenario, model, quick=True).best
    if given := settings.options[options.UNTIL.name]:
        return float(given)
    return min(round_up(time_span([channel(theory, model)])[1]), options.UNTIL.limits[1])


def molecule_job(settings: Settings, model: str, notices: list[Notice]) -> Batches[Tally]:
    seed = settings.options[options.SEED.name]
    plan = plan_molecules(settings.scenario, model, duration(settings, model), seed)
    return enough(plan, options.MOLECULES, settings, notices)


def threshold(settings: Settings, model: str, notices: list[Notice], quick: bool = False) -> int:
    """The threshold for a message: the one typed, or else the theory's best."""
    if (given := settings.options[options.THRESHOLDS[model].name]) is not None:
        return int(given)
    found = theories(settings.scenario, model, quick)
    notices += _missing(found)
    return optimal_threshold(found.best, model)


def holds_direction(settings: Settings) -> bool:
    return bool(settings.options[options.DIRECTION.name] == "held")


def error_jobs(
    settings: Settings, model: str, found: Theories, notices: list[Notice]
) -> dict[str, Batches[ErrorTally]]:
    """The Poisson Monte Carlo about the best theory's means, and the particles."""
    shared = model, found.thresholds(model), settings.options[options.SEED.name]
    poisson = plan_errors(found.best, *shared, None)
    particles = plan_errors(settings.scenario, *shared, holds_direction(settings))
    return {
        "poisson": enough(poisson, options.POISSON_BITS, settings, notices),
        "particles": enough(particles, options.PARTICLE_BITS, settings, notices),
    }
