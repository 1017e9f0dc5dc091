"""Why a sweep looks as it does, where the plot alone would puzzle."""

import math
from collections.abc import Iterator

from callbacks.sweep.plan import Plan
from layouts.sweep.plots import Curve
from mcrx_core import FIELDS, RESULTS
from mcrx_core.basics.fields import Choice
from mcrx_core.studies.results import why_guessing

#: Parameters, the models that do not use them, and why.
_UNUSED = (
    (("N_sigma",), ("MTAR",), "its molecules per bit are vesicles per bit × vesicle load"),
    (("r_T", "D_v", "k_f", "N_v", "eta"), ("PTFR", "PTAR"), "a point transmitter has no vesicles"),
    (
        ("N_p", "coverage", "region_fraction", "size_spread", "seed", "tx_theta", "tx_phi"),
        ("PTFR",),
        "its receiver absorbs everywhere, and has no patches",
    ),
)


def reasons(plan: Plan, curves: list[Curve]) -> list[str]:
    """A sentence or two for each flat stretch. Those that need whole curves wait for them."""
    lines = list(_idle(plan))
    if plan.job.done == plan.job.size:
        if plan.parameter not in dict(lines):
            lines += [(plan.parameter, text) for text in _flat(plan, curves)]
        if plan.result == "best_ber":
            lines += [("", text) for text in _guessing(plan, curves)]
    return list(dict.fromkeys(text for _, text in lines))


def _idle(plan: Plan) -> Iterator[tuple[str, str]]:
    """Each varied parameter that another setting switches off, and a sentence that says so."""
    for member in plan.members:
        for name in (plan.parameter, *member.changes):
            for key, words in FIELDS[name].applies.items():
                word, other = member.changes.get(key, getattr(member.scenario, key)), FIELDS[key]
                if word not in words and isinstance(other, Choice):
                    state = f"the {other.label} is “{other.options[word]}”"
                    yield name, f"The {FIELDS[name].label} has no effect while {state}."


def _is_flat(curve: Curve) -> bool:
    values = [point.value for point in curve.points if not point.problem]
    return len(values) > 1 and math.isclose(min(values), max(values), rel_tol=1e-9)


def _flat(plan: Plan, curves: list[Curve]) -> Iterator[str]:
    moving = {curve.model for curve in curves if not _is_flat(curve)}
    label, result = FIELDS[plan.parameter].label, RESULTS[plan.result]
    for names, models, why in _UNUSED:
        flat = [model for model in plan.models if model in models and model not in moving]
        # If every model is flat, the cause lies in the result and not in one of them.
        explains = moving or len(flat) == len(plan.models)
        if plan.parameter in names and flat and explains and result.per_model:
            yield f"The {label} setting does not move {' or '.join(flat)}: {why}."
            return
    if not moving and plan.result != "best_ber":
        yield f"This result does not change with the {label} here."


def _guessing(plan: Plan, curves: list[Curve]) -> Iterator[str]:
    """The worst point in each half of the sweep is asked, since the two ends fail differently."""
    models_by_cause: dict[str, dict[str, None]] = {}
    middle = plan.xs[len(plan.xs) // 2]
    for k, model in enumerate(plan.models):
        points = [
            (point.value, x, j)
            for j, curve in enumerate(curves[k :: len(plan.models)])
            for x, point in zip(curve.x, curve.points, strict=True)
            if not point.problem
        ]
        halves = [p for p in points if p[1] < middle], [p for p in points if p[1] >= middle]
        for _, x, j in map(max, filter(None, halves)):
            member = plan.members[j]
            scenario = member.scenario.updated(member.changes | {plan.parameter: x})
            if cause := why_guessing(scenario, model):
                models_by_cause.setdefault(cause, {})[model] = None
    for cause, models in models_by_cause.items():
        yield f"Near guessing in places ({', '.join(models)}). {cause}"
