"""The exact solver against random walks, with which it shares no numerical code."""

import math

import numpy as np
import pytest

from mcrx_core import Scenario, channel
from mcrx_core.simulation import simulate

SIGMAS = 4.5  # about 150 comparisons, which would all pass by chance 999 times in 1000
MIXED = {"N_p": 8, "coverage": 0.35, "distribution": "random", "size_spread": 10}
CASES = {
    "mixed sizes, averaged": ("PTAR", 2.0, MIXED),
    "mixed sizes, fusion": ("MTAR", 2.0, {**MIXED, "eta": 1, "tx_theta": 2.0, "tx_phi": 1.0}),
    "just off a rim": (
        "PTAR",
        0.05,
        {"N_p": 3, "coverage": 0.2, "r_0": 10.5, "tx_theta": math.pi / 2, "tx_phi": 0.55},
    ),
    "behind a cluster, no decay": (
        "PTAR",
        5.0,
        {"N_p": 60, "coverage": 0.15, "distribution": "region", "k_d": 0, "r_0": 14}
        | {"tx_theta": 0.9, "tx_phi": 0.0},
    ),
}


def deviations(counts, molecules, expected):
    return (counts - molecules * expected) / np.sqrt(molecules * expected * (1 - expected))


@pytest.mark.parametrize("name", CASES)
def test_arrival_times(name):
    model, t_max, settings = CASES[name]
    s, molecules = Scenario(solver="exact", **settings), 300_000
    edges = t_max * np.array([0, 0.1, 0.2, 0.3, 0.5, 0.7, 1])
    hits, c = simulate(s, model, molecules=molecules, t_max=t_max, seed=1), channel(s, model)
    found = deviations(np.histogram(hits.hit_times, edges)[0], molecules, c.absorbed_between(edges))
    assert np.abs(found).max() < SIGMAS
    assert abs(deviations(hits.absorbed, molecules, c.absorbed(t_max))) < SIGMAS


@pytest.mark.parametrize("direction", [{}, {"tx_theta": 2.0, "tx_phi": 1.0}])
@pytest.mark.parametrize("count", [8, 50])
def test_each_patchs_share(count, direction):
    s = Scenario(solver="exact", **MIXED | {"N_p": count}, r_0=14, k_d=2, **direction)
    hits, c = simulate(s, "PTAR", molecules=200_000, t_max=10, seed=2), channel(s, "PTAR")
    counts = np.bincount(hits.hit_patches, minlength=count)
    assert np.abs(deviations(counts, hits.molecules, c.absorbed_limit * c.shares)).max() < SIGMAS
