"""An uncached 400-point MTAR curve against the printed series under SciPy's quadrature."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from mcrx_core import Scenario, channel, effective_rate
from mcrx_core.basics.cache import clear_caches
from tests.printed import Printed

T = np.linspace(0.01, 4, 400)
TERMS = 50


def ours():
    clear_caches()
    return channel(Scenario(), "MTAR").hitting_rate(T)


def printed():
    paper = Printed(Scenario(), effective_rate(Scenario()))
    modes = paper.modes(TERMS)
    return np.array([paper.h_mf(t, modes) for t in T])


def timed(function, repeats):
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = function()
        seconds.append(time.process_time() - start)
    return result, float(np.median(seconds))


if __name__ == "__main__":
    threadpool_limits(1)
    (fast, short), (slow, long) = timed(ours, 51), timed(printed, 3)
    print(f"mcrx, uncached             {1e3 * short:8.2f} ms")
    print(f"printed series, {TERMS} terms   {1e3 * long:8.0f} ms")
    print(f"ratio                      {long / short:8.0f}  (target: at least 200)")
    print(f"largest difference         {np.abs(fast - slow).max() / fast.max():8.0e} of the peak")
