"""What the optimiser gains, and what it costs: `python -m benchmarks.optimiser`."""

import time
import tracemalloc

from threadpoolctl import threadpool_limits

from mcrx_core import Scenario, capacitance
from mcrx_core.basics.cache import clear_caches

COUNTS = (4, 6, 11, 12, 30, 100, 200, 1000, 10_000)
RANDOM_SEEDS = 5


def timed_capacitance(scenario: Scenario) -> tuple[float, float]:
    """G_p in µm, and the processor time in s that it and the layout took."""
    start = time.process_time()
    return capacitance(scenario), time.process_time() - start


def row(count: int) -> str:
    clear_caches()
    even = Scenario(N_p=count)
    best = even.replace(distribution="optimised")
    G_even, even_time = timed_capacitance(even)
    clear_caches()
    G_p, cold = timed_capacitance(best)
    _, warm = timed_capacitance(best.replace(coverage=0.1))
    random = [even.replace(distribution="random", seed=seed) for seed in range(RANDOM_SEEDS)]
    mixed = even.replace(size_spread=10)
    gains = (
        G_p / G_even,
        capacitance(mixed.replace(distribution="optimised")) / capacitance(mixed),
        G_p * len(random) / sum(map(capacitance, random)),
        G_p / capacitance(even.replace(distribution="region")),
    )
    cells = [f"{count:,}", *(f"{100 * (gain - 1):.3g} %" for gain in gains)]
    cells += [f"{cold:.2f} s", f"{cold / even_time:.0f}", f"{cold / warm:.0f}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    print(
        "| N_p | over even | over even, mixed sizes | over random | over region | time "
        "| time / even's | time / reuse |"
    )
    print("|--:" * 8 + "|")
    with threadpool_limits(1):
        for count in COUNTS:
            print(row(count), flush=True)
        clear_caches()
        tracemalloc.start()
        capacitance(Scenario(N_p=COUNTS[-1], distribution="optimised"))
        peak = tracemalloc.get_traced_memory()[1]
    print(f"Peak memory at {COUNTS[-1]:,} patches: {peak / 2**20:.0f} MB")


if __name__ == "__main__":
    main()
