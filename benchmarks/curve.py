"""An uncached 400-point MTAR curve against three ways to evaluate the paper's printed formulas.

Each baseline's terms, nodes and steps are about the fewest that agree to 1e-7 of the peak.
"""

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import erfc, roots_legendre
from scipy.stats import binom
from threadpoolctl import threadpool_limits

from benchmarks.report import row, seconds, table
from mcrx_core import Scenario, channel, effective_rate
from mcrx_core.basics.cache import clear_caches
from tests.printed import Printed

T = np.linspace(0.01, 4, 400)
TERMS = 24
AVERAGED = 12  # the last partial sums, since the series alternates and converges slowly
NODES = 40
SUBSTEPS = 2


class ArrayMath:
    """What `Printed` needs to evaluate its formulas on arrays."""

    exp, sqrt, erfc = np.exp, np.sqrt, erfc


def ours():
    clear_caches()
    return channel(Scenario(), "MTAR").hitting_rate(T)


def adaptive():
    """The printed series, with SciPy's quadrature for each term at each time."""
    paper = Printed(Scenario(), effective_rate(Scenario()))
    modes = paper.modes(TERMS)
    return np.array([paper.h_mf(t, modes) for t in T])


def series():
    """The shell's hitting rate h_s, and the decay rates and weights of the release rate f_r."""
    paper = Printed(Scenario(), effective_rate(Scenario()), ArrayMath)
    rates, weights = paper.modes(TERMS)
    taper = binom.sf(np.arange(TERMS) - (TERMS - AVERAGED) - 1, AVERAGED - 1, 0.5)
    return paper.h_s, rates, weights * taper


def vectorised():
    """The printed series at any times: all its integrals at once, by one Gauss–Legendre rule."""
    h_s, rates, weights = series()
    nodes, widths = roots_legendre(NODES)
    u = np.outer(T, (nodes + 1) / 2)
    f_r = np.exp(np.maximum(-u[..., None] * rates, -700)) @ weights  # underflow is slow
    return T / 2 * ((f_r * h_s(T[:, None] - u)) @ widths)


def convolved():
    """The printed f_r and h_s, convolved by FFT. It needs evenly spaced times from 0."""
    h_s, rates, weights = series()
    step = T[0] / SUBSTEPS
    u = step * np.arange(1, SUBSTEPS * len(T) + 1)
    f_r = np.exp(np.maximum(-u[:, None] * rates, -700)) @ weights
    h = step * fftconvolve(np.r_[0, f_r], np.r_[0, h_s(u)])
    return h[SUBSTEPS : len(u) + 1 : SUBSTEPS]


def main():
    """The methods take turns, so that a change in the machine's speed falls on them alike."""
    quick = (ours, convolved, vectorised)
    turns = [[seconds(method) for method in quick] for _ in range(101)]
    times = [*np.median(turns, axis=0), np.median([seconds(adaptive) for _ in range(3)])]
    curve = ours()
    table("Method", "Time", "Over mcrx's", "Largest difference, of the peak")
    for method, spent in zip((*quick, adaptive), times, strict=True):
        off = np.abs(method() - curve).max() / curve.max()
        row(method.__name__, f"{1e3 * spent:,.2f} ms", f"{spent / times[0]:.2f}", f"{off:.0e}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
