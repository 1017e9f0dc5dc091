"""What a layout gains: over the other distributions, and by being optimised."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from mcrx_core.basics.errors import InputError
from mcrx_core.geometry.editing import Draft
from mcrx_core.models.capacitance import capacitance, pair_sum
from mcrx_core.models.channels import channel
from mcrx_core.scenario import NUMBERS, Scenario
from mcrx_core.studies.optimise import optimise_patches

_NO_GAIN = 1e-7  # of the pair sum; rounding the angles changes it by less


class Row(NamedTuple):
    """A row of `compare_distributions`, with None for what is missing."""

    distribution: str
    seed: int | None
    G_p: float | None = None
    S: float | None = None
    absorbed_limit: float | None = None
    gain: float | None = None
    reason: str = ""


class Optimised(NamedTuple):
    """The best scenario found, and G_p / r_R before and after; NaN where there is none."""

    scenario: Scenario
    before: float
    after: float


def variant(s: Scenario, distribution: str, seed: int | None = None) -> Scenario:
    """Another distribution at the same count and coverage, under the paper's solver.

    A custom layout is set beside equal patches. The mean field does not look at positions, so it
    would show no difference, and the automatic formula takes its place.
    """
    return s.as_in_paper().replace(
        distribution=distribution,
        seed=s.seed if seed is None else seed,
        size_spread=1 if s.distribution == "custom" else s.size_spread,
        formula="auto" if s.formula == "mean_field" else s.formula,
    )


def seed_rows(s: Scenario, distributions: Iterable[str], step: int) -> list[Row]:
    """The rows for the seed `step` after the scenario's. Where it does not matter, only for 0."""
    seed = (s.seed + step) % (int(NUMBERS["seed"].limits[1]) + 1)
    mixed = s.size_spread > 1 and s.distribution != "custom"
    seeds = {name: seed if name == "random" or mixed else None for name in distributions}
    return [_against_even(s, name, k) for name, k in seeds.items() if k is not None or not step]


def rows_table(rows: Iterable[Row]) -> pd.DataFrame:
    numbers = dict.fromkeys(("G_p", "S", "absorbed_limit", "gain"), "float")
    return pd.DataFrame(list(rows), columns=Row._fields).astype({"seed": "Int64"} | numbers)


def gain_over_even(s: Scenario) -> float:
    """G_p over that of the even lattice with the same sizes, less 1; NaN if either has none."""
    gain = _against_even(s.replace(formula="auto"), s.distribution, None).gain
    return math.nan if gain is None else round(gain, 12)


def optimise_layout(scenario: Scenario, draft: Draft | None) -> Optimised:
    """Move the scenario's patches to capture the most, or those of a `draft`, which may overlap.

    If nothing better is found, the scenario comes back as it is.
    """
    s = scenario.as_in_paper()
    if draft is None:
        best = s.replace(distribution="optimised")
    else:
        moved = draft._replace(rows=optimise_patches(*draft)).shortened()
        best = s.updated({"custom_patches": moved.rows, "coverage": moved.coverage})
    before, after = (
        (_row(each.replace(formula="auto"), each.distribution, None).G_p or math.nan) / s.r_R
        for each in (s, best)
    )
    if draft and s.distribution != "custom":  # it overlapped
        return Optimised(best, math.nan, after)
    if pair_sum(best) >= pair_sum(s) - _NO_GAIN * abs(pair_sum(s)):
        return Optimised(scenario, before, before)
    return Optimised(best, before, after)


def _against_even(s: Scenario, distribution: str, seed: int | None) -> Row:
    row, even = _row(s, distribution, seed), _row(s, "even", seed)
    if row.G_p and even.G_p:
        return row._replace(gain=row.G_p / even.G_p - 1)
    no_baseline = f"The even distribution gives no G_p to compare. {even.reason}"
    return row._replace(reason=row.reason or no_baseline)


def _row(scenario: Scenario, distribution: str, seed: int | None) -> Row:
    row = Row(distribution, seed)
    try:
        s = variant(scenario, distribution, seed)
        row = row._replace(S=pair_sum(s))
        return row._replace(G_p=capacitance(s), absorbed_limit=channel(s, "PTAR").absorbed_limit)
    except InputError as error:
        return row._replace(reason=str(error))
