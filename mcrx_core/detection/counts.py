"""The distribution of the count in one bit interval, over all histories and bit positions.

An earlier bit adds nothing with probability P_0, and otherwise a Poisson number. So each costs one
convolution, and histories are never listed. The convolutions are direct sums of positive terms,
which keep their relative accuracy in the tails where an FFT would stop at 1e-16.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, gammaln, softmax

from mcrx_core.basics import Floats

#: Probabilities below exp(−depth) are dropped. This depth, about 1e-304, is the greatest.
DEEPEST = 700.0

_SCALE_UP = 2.0**1000  # keeps products out of the subnormal range, where arithmetic is slow
_NOTHING = 1e-307  # stands in for a mean of 0, which has no logarithm
_BLOCK = 128
_FEW_COUNTS = 230  # up to here the number of calls costs more than the arithmetic
_TABULATED = 4096
_COUNTS = np.arange(float(_TABULATED))
_LOG_FACTORIALS = gammaln(_COUNTS + 1)


class Counts(NamedTuple):
    """Pr(N = n) = mass[n] exp(log_scale − tilt · n).

    The tilt brings a far tail within the range of floating point. Without it, mass is Pr itself.
    """

    mass: Floats
    log_scale: float
    tilt: float

    def log_probability(self, size: int) -> Floats:
        """ln Pr(N = n) for n below `size`; −∞ where it is not known."""
        with np.errstate(divide="ignore"):
            log_mass = np.log(padded(self.mass, size))
        return log_mass + self.log_scale - self.tilt * np.arange(size)


def padded(mass: Floats, size: int) -> Floats:
    """`mass` cut, or filled with zeros, to `size` entries."""
    result = np.zeros(size)
    result[: len(mass)] = mass[:size]
    return result


def interference(taps: Floats, P_1: float, tilt: float = 0.0, depth: float = DEEPEST) -> Counts:
    """The count left by earlier bits, averaged over the Q positions of the current bit.

    `taps[j]` is the mean count from a 1 sent j intervals ago. With K_j the distribution that it
    adds, the average (1 + K_1 + K_1 K_2 + …) / Q is built by Horner's rule from the weakest tap,
    so the arrays stay short for as long as they can.
    """
    earlier = taps[:0:-1]
    if not tilt and (size := _span(float(earlier.sum()), depth)[1]) <= _FEW_COUNTS:
        return Counts(_few_counts(earlier, P_1, depth, size) / len(taps), 0.0, 0.0)
    gains, odds = _tilted(earlier, P_1, tilt)
    mass, log_scale = np.ones(1), 0.0
    steps = (earlier * math.exp(tilt), gains, expit(odds), expit(-odds))
    for mean, gain, one, zero in zip(*(array.tolist() for array in steps), strict=True):
        log_scale += gain
        log_total = max(log_scale, 0) + math.log1p(math.exp(-abs(log_scale)))
        older = math.exp(log_scale - log_total)
        mixed = _add_poisson(mass, mean, depth, older * one)
        mixed[: len(mass)] += mass * (older * zero)
        mixed[0] += math.exp(-log_total)
        mixed[mixed < math.exp(-depth)] = 0
        mass, log_scale = mixed[: mixed.nonzero()[0][-1] + 1], log_total
    return Counts(mass, log_scale - math.log(len(taps)), tilt)


def with_signal(counts: Counts, signal: float, depth: float = DEEPEST) -> Counts:
    """The count when the current bit, or the noise, adds a Poisson number of mean `signal`."""
    mass = _add_poisson(counts.mass, signal * math.exp(counts.tilt), depth)
    mass[mass < math.exp(-depth)] = 0
    return Counts(mass, counts.log_scale + signal * math.expm1(counts.tilt), counts.tilt)


def tilt_towards(count: float, taps: Floats, P_1: float, signal: float) -> tuple[float, float]:
    """The tilt that moves the mean to `count`, and the Chernoff estimate of ln Pr(N = count)."""
    earlier = taps[1:]

    def cumulant(tilt: float) -> tuple[float, float]:
        gain, weight = _tilted(earlier, P_1, tilt)
        by_position = np.cumsum(np.append(0, gain))
        means = np.cumsum(np.append(0, earlier * expit(weight)))
        value = np.logaddexp.reduce(by_position) + signal * math.expm1(tilt)
        return value, (softmax(by_position) @ means + signal) * math.exp(tilt)

    # At this tilt the mean would be `count` if every bit were a 1, so the answer is above it.
    low = math.log(count) - math.log(earlier.sum() + signal) - 1e-6
    high = low + 1
    while cumulant(high)[1] < count:
        high += 1
    tilt = float(brentq(lambda u: cumulant(u)[1] - count, low, high, xtol=1e-6))
    return tilt, cumulant(tilt)[0] - tilt * count


def _few_counts(earlier: Floats, P_1: float, depth: float, size: int) -> Floats:
    """Horner's sum for counts below a small `size`, where all the K_j can be made at once."""
    means = np.maximum(earlier, _NOTHING)[:, None]
    log_poisson = _COUNTS[:size] * np.log(means) - _LOG_FACTORIALS[:size] - means
    kept = log_poisson > -depth
    added = P_1 * np.exp(log_poisson, where=kept, out=np.zeros(kept.shape))
    added[:, 0] += 1 - P_1
    mass = np.ones(1)
    for distribution, dropped in zip(added, kept[:, ::-1].argmax(axis=1).tolist(), strict=True):
        mass = _convolve(mass, distribution[: size - dropped])[:size]
        mass[0] += 1
    return mass


def _span(mean: float, depth: float) -> tuple[int, int]:
    """The range of counts outside which a Poisson number is rarer than exp(−depth) (Bernstein)."""
    reach = math.sqrt(2 * depth * mean)
    return max(0, int(mean - reach)), int(mean + reach + depth / 3) + 2


def _tilted(taps: Floats, P_1: float, tilt: float) -> tuple[Floats, Floats]:
    """For each earlier bit, ln E[exp(tilt · N)] and the tilted log-odds that it was a 1."""
    with np.errstate(divide="ignore"):
        one, zero = np.log(P_1) + taps * math.expm1(tilt), np.log1p(-P_1)
    return np.logaddexp(one, zero), one - zero


def _add_poisson(mass: Floats, mean: float, depth: float, weight: float = 1.0) -> Floats:
    """`weight` times the distribution of a count plus an independent Poisson number."""
    if mean == 0:
        return mass * weight
    first, last = _span(mean, depth)
    if last <= _TABULATED:
        log_poisson = _COUNTS[first:last] * math.log(mean) - _LOG_FACTORIALS[first:last]
    else:
        n = np.arange(first, last)
        log_poisson = n * math.log(mean) - gammaln(n + 1)
    kept = (log_poisson > mean - depth).nonzero()[0]
    low, high = kept.item(0), kept.item(-1) + 1
    poisson = np.exp(log_poisson[low:high] - mean)
    poisson *= weight * _SCALE_UP / poisson.sum()
    total = _convolve(mass, poisson)
    total *= 1 / _SCALE_UP
    start = first + low
    return np.concatenate([np.zeros(start), total]) if start else total


def _convolve(a: Floats, b: Floats) -> Floats:
    """`np.convolve`, as one matrix product when both are long, which is several times faster."""
    if len(a) < len(b):
        a, b = b, a
    if len(a) * len(b) < 1_000_000:
        return np.correlate(a, b[::-1], "full")  # the same sums, with fewer checks
    rows, spans = -(-len(a) // _BLOCK), -(-(len(b) - 1) // _BLOCK) + 1
    line = padded(np.append(np.zeros(_BLOCK - 1), b), (spans + 1) * _BLOCK - 1)
    toeplitz = np.lib.stride_tricks.sliding_window_view(line, spans * _BLOCK)[::-1].copy()
    blocks = padded(a, rows * _BLOCK).reshape(rows, _BLOCK)
    total = np.zeros((rows + spans, _BLOCK))
    for span in range(spans):
        total[span : span + rows] += blocks @ toeplitz[:, span * _BLOCK : (span + 1) * _BLOCK]
    return total.ravel()[: len(a) + len(b) - 1]
