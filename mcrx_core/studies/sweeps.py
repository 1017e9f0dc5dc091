"""A result over a grid of parameter values."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mcrx_core.basics import Choice, InputError, Number, quoted
from mcrx_core.models.channels import MODELS
from mcrx_core.scenario import FIELDS, Scenario
from mcrx_core.scenario.links import unknown_key
from mcrx_core.scenario.validity import cautions
from mcrx_core.studies.exact_results import capacitance_accuracy, exact_channel
from mcrx_core.studies.results import RESULTS


class Point(NamedTuple):
    """A result, or NaN and the `problem`. `caution` says why a value may not be trusted."""

    value: float
    problem: str = ""
    caution: str = ""


def sweep(
    scenario: Scenario, result: str, *, models: str | Sequence[str] = tuple(MODELS), **axes: Any
) -> pd.DataFrame:
    """One result at every combination of the values given for some fields.

    Args:
        scenario: Gives the fields that are not varied.
        result: A name in `RESULTS`, which also gives its unit.
        models: One name in `MODELS`, or several.
        axes: For each field to vary, its values in the field's own unit.
    Returns:
        A table with a column for each field, then `model` if the result depends on it, the result,
        `problem` and `caution`.
    Validity:
        An impossible point is NaN with its `problem`, and stops nothing. A point outside the
        theory's range has a `caution`.

    >>> table = sweep(Scenario(), "G_p", N_p=[1, 11], coverage=[0.05, 0.9])
    >>> table[["N_p", "coverage", "G_p"]].round(3)
       N_p  coverage    G_p
    0    1      0.05  1.890
    1    1      0.90    NaN
    2   11      0.05  4.178
    3   11      0.90    NaN
    """
    Choice(name="result", label="result", help="", options={k: k for k in RESULTS}).check(result)
    for name, values in axes.items():
        if name not in FIELDS:
            raise unknown_key(name, FIELDS)
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{name} needs a list of values to sweep, such as [{values!r}].", name)
    models = [models] if isinstance(models, str) else list(models)
    for model in set(models) - MODELS.keys():
        raise InputError(f"models cannot hold {quoted(model)}. Use {', '.join(MODELS)}.", "models")
    per_model = RESULTS[result].per_model
    models = models if per_model else ["PTAR"]
    rows = []
    for values in itertools.product(*axes.values()):
        points = evaluate(scenario, dict(zip(axes, values, strict=True)), result, models)
        rows += [(*values, model, *point) for model, point in zip(models, points, strict=True)]
    table = pd.DataFrame(rows, columns=[*axes, "model", result, "problem", "caution"])
    return table if per_model else table.drop(columns="model")


def evaluate(
    scenario: Scenario, changes: Mapping[str, Any], result: str, models: Sequence[str]
) -> list[Point]:
    """The result for each model at one point of a sweep."""
    try:
        changed = _changed(scenario, changes)
    except InputError as problem:
        return [Point(math.nan, str(problem))] * len(models)
    return [_point(changed, result, model) for model in models]


def spaced(field: Number, low: float, high: float, count: int, log: bool) -> list[float]:
    """Up to `count` values of a field from `low` to `high`; whole ones do not repeat."""
    values = np.geomspace(low, high, count) if log else np.linspace(low, high, count)
    if field.integer:
        return np.unique(np.round(values)).astype(int).tolist()  # type: ignore[no-any-return]
    # Rounded to a hundredth of the spacing, so that labels and messages read well.
    digits = 3 + math.ceil(math.log10(np.max(1 + np.abs(values[1:] / np.diff(values)))))
    return [low, *(float(f"{value:.{digits}g}") for value in values[1:-1]), high]


def _changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    changed = scenario.updated(changes)
    for name in changed.overrules(changes):
        cure = "Choose another distribution to vary it."
        raise InputError(f"Custom patches decide {name}. {cure}", name)
    return changed


def _point(scenario: Scenario, result: str, model: str) -> Point:
    try:
        value = float(RESULTS[result].compute(scenario, model))
    except InputError as problem:
        return Point(math.nan, str(problem))
    if math.isnan(value):
        return Point(value, "Too few molecules arrive to measure this. Lower k_d or r_0.")
    doubts = [c.message for c in cautions(scenario) if model in c.models]
    return Point(value, caution=" ".join([*doubts, _solver_doubt(scenario, result, model)]).strip())


def _solver_doubt(scenario: Scenario, result: str, model: str) -> str:
    """The exact solver's warning if it missed its tolerance for this result, or else nothing."""
    solved = scenario.solver == "exact" or result == "paper_error"
    if not solved or model == "PTFR" or result in ("S", "delta_S"):
        return ""
    if result in ("G_p", "w_e"):
        return capacitance_accuracy(scenario).message
    response = exact_channel(scenario, model)
    steady = result in ("absorbed_limit", "delta_H", "paper_error")
    return (response.limit_accuracy if steady else response.accuracy).message
