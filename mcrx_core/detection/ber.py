"""Bit error rates of on-off keying with a threshold detector, which decides 1 when N ≥ Ψ.

The count N is Poisson given the bits sent. That holds while a small fraction of many independent
molecules is absorbed in each interval.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import pdtr, pdtrc

from mcrx_core.basics import Floats, InputError, cached, summarised
from mcrx_core.detection.counts import DEEPEST, interference, padded, tilt_towards, with_signal
from mcrx_core.models.channels import channel, molecules_per_bit
from mcrx_core.propagation.response import Channel
from mcrx_core.scenario import Scenario

#: Error rates below this are returned as 0.
SMALLEST_BER = 1e-290

_SPARE_DEPTH = 50.0  # e-folds: sixteen digits, and room for the many terms that are dropped


@summarised("best", "threshold", "ber")
class ErrorCurve(NamedTuple):
    """The average BER at the thresholds 0, 1, 2, …, after which it stays at P_1, and the best."""

    ber: Floats
    threshold: int

    @property
    def best(self) -> float:
        return float(self.ber[self.threshold])

    def at(self, thresholds: ArrayLike) -> Any:
        return self.ber[np.minimum(_whole(thresholds), len(self.ber) - 1).astype(int)]


def taps(scenario: Scenario, model: str) -> Floats:
    """The mean counts N_T [H((j + 1) T_b) − H(j T_b)] in the intervals after one release.

    Args:
        scenario: Gives the channel, N_T, the bit interval T_b in s, and Q.
        model: "PTFR", "PTAR" or "MTAR".
    Returns:
        Q means in molecules, for j from 0 to Q − 1.
    Validity:
        That of `channel`.
    Source:
        The terms of Huang et al. (2022), Eq. (34).
    """
    return taps_over(scenario, model, scenario.Q)


def average_ber(scenario: Scenario, model: str, thresholds: ArrayLike) -> Any:
    """The bit error rate, averaged over the Q bits and over histories by their probability.

    Args:
        scenario: Gives the `taps`, P_1 and the noise.
        model: "PTFR", "PTAR" or "MTAR".
        thresholds: Ψ in molecules; a number or an array. A count of at least Ψ is read as a 1.
    Returns:
        Probabilities, shaped like `thresholds`. Those below 1e-290 are 0.
    Validity:
        Counts are taken as Poisson, which holds while a small fraction of many independent
        molecules is absorbed in an interval. The bursts of MTAR's vesicles are left out.
    Source:
        The mean in Huang et al. (2022), Eq. (40), which weights all histories equally. The two are
        the same at P_1 = ½.

    >>> average_ber(Scenario(), "PTAR", [11, 23]).round(4)
    array([0.1902, 0.0263])
    """
    return error_curve(scenario, model).at(thresholds)


def optimal_threshold(scenario: Scenario, model: str) -> int:
    """The one threshold with the lowest `average_ber`.

    Args:
        scenario: Gives the `taps`, P_1 and the noise.
        model: "PTFR", "PTAR" or "MTAR".
    Returns:
        Ψ in molecules; the smallest if several tie.
    Validity:
        That of `average_ber`.
    Source:
        Huang et al. (2022), Eq. (40).
    """
    return error_curve(scenario, model).threshold


@cached(megabytes=8)
def error_curve(scenario: Scenario, model: str) -> ErrorCurve:
    """The average BER at every threshold, with the optimum."""
    return error_curve_of_taps(taps(scenario, model), scenario.P_1, scenario.noise)


def error_curve_of_taps(mean_counts: Floats, P_1: float, noise: float = 0.0) -> ErrorCurve:
    """The average BER of any channel, from its mean count in each interval after a release."""
    return _error_curve(np.asarray(mean_counts, dtype=float).tobytes(), P_1, noise)


def history_ber(
    scenario: Scenario, model: str, history: Sequence[int], thresholds: ArrayLike
) -> Any:
    """The error rate Φ = P_1 Pr(N < Ψ | 1) + P_0 Pr(N ≥ Ψ | 0) of the bit after known bits.

    Args:
        scenario: Gives the channel, N_T, T_b in s, P_1 and the noise. Q plays no part.
        model: "PTFR", "PTAR" or "MTAR".
        history: The earlier bits as 0 and 1, oldest first.
        thresholds: Ψ in molecules; a number or an array.
    Returns:
        Probabilities, shaped like `thresholds`.
    Validity:
        That of `average_ber`.
    Source:
        Huang et al. (2022), Eq. (36).
    """
    signal, chi_0 = _history_means(scenario, model, history)
    below = _whole(thresholds) - 1
    counted = np.clip(below, 0, 1e9)
    missed = np.where(below < 0, 0, pdtr(counted, chi_0 + signal))
    false_alarm = np.where(below < 0, 1, pdtrc(counted, chi_0))
    return scenario.P_1 * missed + (1 - scenario.P_1) * false_alarm


def history_threshold(scenario: Scenario, model: str, history: Sequence[int]) -> int:
    """The best threshold after known bits: Ψ* = ⌈(ln(P_0/P_1) + N_T H(T_b)) / ln(χ_1/χ_0)⌉.

    Args:
        scenario: Gives the channel, N_T, T_b in s, P_1 and the noise.
        model: "PTFR", "PTAR" or "MTAR".
        history: The earlier bits as 0 and 1, oldest first.
    Returns:
        Ψ* in molecules. Without interference or noise it is 1, or 0 if a 1 is the better guess
        even when nothing arrives.
    Validity:
        That of `average_ber`. An `InputError` is raised if always deciding 0 beats every threshold.
    Source:
        Huang et al. (2022), Eq. (37), with χ_1 and χ_0 from Eqs. (38) and (39), plus the noise.
    """
    signal, chi_0 = _history_means(scenario, model, history)
    threshold = float(likelier_from(signal, chi_0, scenario.P_1))
    if math.isfinite(threshold):
        return int(threshold)
    if chi_0 == 0:
        return 1
    raise InputError(
        "No threshold is best, because always deciding 0 beats them all. Raise P_1 or T_b.", "P_1"
    )


def likelier_from(signal: float, chi_0: ArrayLike, P_1: float) -> Floats:
    """Ψ* for each χ_0: the count from which a 1 is at least as likely as a 0, or ∞ if none."""
    chi_0 = np.asarray(chi_0, dtype=float)
    if P_1 in (0, 1):
        return np.full(chi_0.shape, 0.0 if P_1 else math.inf)
    evidence = math.log((1 - P_1) / P_1) + signal
    if evidence <= 0:
        return np.zeros(chi_0.shape)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        # Where nothing arrives at all, this is NaN, for which fmax gives 1.
        return np.asarray(np.fmax(1, np.ceil(evidence / np.log1p(signal / chi_0))))


def taps_over(scenario: Scenario, model: str, count: int) -> Floats:
    """The `taps` of `count` intervals, whatever Q is."""
    fractions = _interval_fractions(channel(scenario, model), scenario.T_b, count)
    return molecules_per_bit(scenario, model) * fractions


@cached(megabytes=4)
def _interval_fractions(response: Channel, T_b: float, count: int) -> Floats:
    return response.absorbed_between(T_b * np.arange(count + 1))


def _history_means(scenario: Scenario, model: str, history: Sequence[int]) -> tuple[float, float]:
    """The mean count from the current bit if it is a 1, and χ_0, that from everything else."""
    if any(bit not in (0, 1) for bit in history):
        raise InputError("history must hold only the numbers 0 and 1, oldest first.", "history")
    means = taps_over(scenario, model, len(history) + 1)
    return float(means[0]), float(means[:0:-1] @ np.array(history, dtype=float)) + scenario.noise


def _whole(thresholds: ArrayLike) -> Floats:
    """The lowest count that reaches each threshold."""
    values = np.asarray(thresholds, dtype=float)
    if np.isnan(values).any():
        raise InputError("thresholds contains NaN. Give numbers of molecules.", "thresholds")
    return np.asarray(np.ceil(np.maximum(values, 0)))


@cached(megabytes=16)
def _error_curve(tap_bytes: bytes, P_1: float, noise: float) -> ErrorCurve:
    means = np.frombuffer(tap_bytes)
    depth = _depth_needed(means, P_1, noise)
    earlier = interference(means, P_1, depth=depth)
    zero, one = with_signal(earlier, noise, depth), with_signal(earlier, means[0] + noise, depth)
    # Each tail is summed from its own end; 1 − cdf would lose it.
    missed = np.concatenate([[0.0], one.mass.cumsum()])
    false_alarm = padded(zero.mass[::-1].cumsum()[::-1], len(missed))
    ber = P_1 * missed / missed[-1] + (1 - P_1) * false_alarm / false_alarm[0]
    ber[ber < SMALLEST_BER] = 0
    threshold = int((ber <= ber.min() * (1 + 1e-12)).argmax())
    if ber[threshold] == 0 and SMALLEST_BER < P_1 < 1:
        threshold = _far_optimum(means, P_1, noise, np.flatnonzero(ber == 0))
    return ErrorCurve(ber, threshold)


def _depth_needed(means: Floats, P_1: float, noise: float) -> float:
    """How far down, in e-folds, a probability can still change a digit of any error rate.

    A threshold must tell a first bit that is a 1, of mean count a, from a 0 after a 1, of mean at
    least b. Its two chances of failing add up to ½ exp(−(√a − √b)²) or more (Bhattacharyya).
    """
    a, b = math.sqrt(means[0] + noise), math.sqrt(noise + (means[1] if len(means) > 1 else 0))
    lowest = P_1 * (1 - P_1) / len(means) * math.exp(-(max(a - b, 0) ** 2)) / 2
    return min(_SPARE_DEPTH - math.log(lowest), DEEPEST) if lowest else DEEPEST


def _far_optimum(means: Floats, P_1: float, noise: float, candidates: np.ndarray) -> int:
    """The best of the thresholds whose BER underflows.

    It is the first count that a 1 explains better than a 0. Chernoff estimates lead to it, and
    distributions tilted towards that count then give both probabilities exactly.
    """
    first, last = int(candidates[0]), int(candidates[-1])
    if first == last or means[1:].sum() + noise < SMALLEST_BER:
        return first
    count = (first + last) / 2
    for _ in range(30):
        up, log_zero = tilt_towards(count, means, P_1, noise)
        down, log_one = tilt_towards(count, means, P_1, means[0] + noise)
        previous, count = count, min(max(count + (log_zero - log_one) / (up - down), first), last)
        if abs(count - previous) < 0.5:
            break
    zero = with_signal(interference(means, P_1, up), noise).log_probability(last + 1)
    one = with_signal(interference(means, P_1, down), means[0] + noise).log_probability(last + 1)
    favours_one = math.log(P_1) + one[first:] > math.log1p(-P_1) + zero[first:]
    return first + int(np.argmax(favours_one)) if favours_one.any() else last
