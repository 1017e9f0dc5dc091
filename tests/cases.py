"""Scenarios for tests: the reference tables, and seeded draws from the accepted ranges."""

import json
from pathlib import Path

import numpy as np
import pytest

from mcrx_core import Scenario
from mcrx_core.scenario import NUMBERS

REFERENCES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in (Path(__file__).parent / "reference").iterdir()
}


def reference(name):
    """The cases of a reference table, each tagged with its note."""
    return [pytest.param(case, id=case["note"]) for case in REFERENCES[name]["cases"]]


def drawn(seed, span="slider"):
    """A scenario that all three models take, from the sliders' ranges or from the `limits`."""
    rng = np.random.default_rng(seed)

    def value(name):
        low, high = getattr(NUMBERS[name], span)
        return float(np.exp(rng.uniform(np.log(low or 1e-3), np.log(high))))

    while True:
        values = {name: value(name) for name in ("r_R", "r_0", "r_T", "D_sigma", "k_f", "D_v")}
        if values["r_T"] + values["r_R"] < values["r_0"]:
            break
    return Scenario(
        **values,
        k_d=0 if seed % 4 == 0 else value("k_d"),
        N_p=int(rng.choice([1, 2, 5, 11, 60, 300])),
        coverage=min(value("coverage"), 0.4),
        T_b=value("T_b"),
    )
