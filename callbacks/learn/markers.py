"""Which simulations mark a panel of a figure."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from callbacks.explore.comparison import Comparison
from callbacks.sweep.plan import Plan
from mcrx_core.studies.simulated_points import (
    Mark,
    absorbed_marks,
    best_error_mark,
    error_marks,
    limit_mark,
    rate_marks,
)
from mcrx_core.studies.sweeps import evaluate

_MARKS_ON_A_SWEEP = 7


class Probe(NamedTuple):
    """A simulation, given a seed, for the curve with this index among a panel's curves."""

    curve: int
    run: Callable[[int], list[Mark]]


def comparison_probes(comparison: Comparison, plot: str) -> Iterator[Probe]:
    axes = comparison.axes
    simulate = {"rate": rate_marks, "absorbed": absorbed_marks, "ber": error_marks}[plot]
    end = axes.threshold_max if plot == "ber" else axes.t_max
    for index, case in enumerate(comparison.cases):
        yield Probe(index, partial(simulate, case.scenario, case.model, end))


def sweep_probes(plan: Plan) -> Iterator[Probe]:
    simulate = {"absorbed_limit": limit_mark, "best_ber": best_error_mark}[plan.result]
    stride = len(plan.xs) // _MARKS_ON_A_SWEEP
    curves = [(member, model) for member in plan.members for model in plan.models]
    for x in plan.xs[stride // 2 :: stride]:
        for index, (member, model) in enumerate(curves):
            changes = member.changes | {plan.parameter: x}
            if not evaluate(member.scenario, changes, "absorbed_limit", [model])[0].problem:
                yield Probe(index, partial(simulate, member.scenario.replace(**changes), model, x))
