"""A 200-point sweep of the best BER and each figure in Learn, uncached, on one core."""

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.report import seconds
from layouts.learn.studies import STUDIES
from mcrx_core import MODELS, Scenario, sweep
from mcrx_core.basics.cache import clear_caches
from tests.lanes import ask, finish


def uncached(work, *arguments, **keywords):
    clear_caches()
    return seconds(work, *arguments, **keywords)


def main():
    threadpool_limits(1)
    unit = np.median([uncached(ask, "explore") for _ in range(21)])
    print(f"{'one uncached Explore view':38}{unit:7.3f} s")
    times = {
        f"best BER, 200 points, {name}": uncached(
            sweep, Scenario(), "best_ber", models=models, T_b=np.linspace(0.2, 4, 200)
        )
        for name, models in [("MTAR", "MTAR"), ("three models", MODELS)]
    }
    times |= {f"figure {name}": uncached(finish, "figures", f"figure={name}") for name in STUDIES}
    for name, taken in times.items():
        print(f"{name:38}{taken:7.3f} s {taken / unit:6.0f} views")


if __name__ == "__main__":
    main()
