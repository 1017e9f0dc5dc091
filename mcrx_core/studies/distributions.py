"""The distributions side by side, at one count and coverage."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from mcrx_core.basics import InputError, Number
from mcrx_core.models.capacitance import capacitance, pair_sum
from mcrx_core.models.channels import channel
from mcrx_core.scenario import FIELDS, NUMBERS, Scenario

MAX_SEEDS = 1000

_GENERATED = ("even", "optimised", "random", "region")
_SEEDS = Number(name="seeds", label="number of seeds", help="", limits=(1, MAX_SEEDS), integer=True)


def compare_distributions(
    scenario: Scenario, seeds: int = 10, distributions: Sequence[str] | None = None
) -> pd.DataFrame:
    """The capacitance and capture of each distribution, at one count and coverage.

    Args:
        scenario: A custom one is set beside equal patches of its count and coverage.
        seeds: How many seeds, from 1 to 1000, counting up from the scenario's. They matter to
            `random`, and with a `size_spread` to all, since they then draw the sizes.
        distributions: Their names. By default, all that the scenario allows.
    Returns:
        A row for each distribution and seed. The columns are `distribution`; `seed`, missing where
        it does not matter; `G_p` in µm; the pair sum `S`; `absorbed_limit`, PTAR's H_∞ per released
        molecule; `gain`, G_p over that of the even distribution with the same sizes, less 1; and
        `reason`, empty unless numbers are missing.
    Validity:
        That of the paper's solver in `capacitance`, which is always the one used.

    >>> table = compare_distributions(Scenario(N_p=12), seeds=5)
    >>> table.groupby("distribution").gain.mean().round(4)["optimised"].item()
    0.0026
    """
    custom = scenario.distribution == "custom"
    if distributions is None:
        distributions = (*_GENERATED, "custom") if custom else _GENERATED
    names = [FIELDS["distribution"].check(name) for name in distributions]
    wrap = int(NUMBERS["seed"].limits[1]) + 1
    drawn = [(scenario.seed + step) % wrap for step in range(_SEEDS.check(seeds))]
    mixed = scenario.size_spread > 1 and not custom
    rows = []
    for name in names:
        for seed in drawn if name == "random" or mixed else [None]:
            row = _results(scenario, name, seed)
            even = _results(scenario, "even", seed)
            if even["reason"] and not row["reason"]:
                row["reason"] = f"The even distribution gives no G_p to compare. {even['reason']}"
            gain = row["G_p"] / even["G_p"] - 1
            rows.append({"distribution": name, "seed": seed, "gain": gain, **row})
    columns = ["distribution", "seed", "G_p", "S", "absorbed_limit", "gain", "reason"]
    return pd.DataFrame(rows, columns=columns).astype({"seed": "Int64"})


def _results(scenario: Scenario, distribution: str, seed: int | None) -> dict[str, Any]:
    row: dict[str, Any] = {"G_p": math.nan, "S": math.nan, "absorbed_limit": math.nan, "reason": ""}
    try:
        variant = scenario.as_in_paper().replace(
            distribution=distribution,
            seed=seed or 0,
            size_spread=1 if scenario.distribution == "custom" else scenario.size_spread,
            # The mean field does not look at positions, so it would show no difference.
            formula="auto" if scenario.formula == "mean_field" else scenario.formula,
        )
        row["S"] = pair_sum(variant)
        row["G_p"] = capacitance(variant)
        row["absorbed_limit"] = channel(variant, "PTAR").absorbed_limit
    except InputError as error:
        row["reason"] = str(error)
    return row
