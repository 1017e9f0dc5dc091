"""What the computed error rates share: their accuracy, and the chance of one wrong decision."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc

from mcrx_core.basics import Floats
from mcrx_core.detection.ber import likelier_from

#: The relative error that a computed rate aims for.
TOLERANCE = 1e-3
_NEGLIGIBLE = 1e-15  # of the strongest interference


class Rate(NamedTuple):
    """A computed bit error rate.

    Attributes:
        value: The probability that a bit is wrong.
        error: An estimate of its relative error; 0 if nothing was approximated.
    """

    value: float
    error: float = 0.0

    @property
    def doubt(self) -> str:
        """A warning if the error is above 0.1 %, or else nothing."""
        if self.error <= TOLERANCE:
            return ""
        return (
            f"This error rate may be off by {100 * self.error:.2g} %, where the aim is "
            f"{100 * TOLERANCE:g} %, because too many earlier bits interfere. Lower Q, or raise "
            "T_b or k_d."
        )


class Link(NamedTuple):
    """All that a detector knows: the taps and the noise as mean counts, and P_1."""

    taps: Floats
    noise: float
    P_1: float

    @property
    def signal(self) -> float:
        return float(self.taps[0])

    @property
    def all_echoes(self) -> Floats:
        """The taps after the first. After a long silence, even the faintest moves a threshold."""
        return np.trim_zeros(self.taps[1:], "b")

    @property
    def echoes(self) -> Floats:
        """The same, without a tail that is too faint to change an error rate."""
        later = self.taps[1:]
        left = np.cumsum(later[::-1])[::-1]
        return later[: np.count_nonzero(left > _NEGLIGIBLE * later.max(initial=0))]

    def thresholds(self, interference: Floats) -> Floats:
        """The best threshold for each mean count from earlier bits."""
        return likelier_from(self.signal, interference + self.noise, self.P_1)

    def mistakes(self, interference: Floats, thresholds: Floats) -> tuple[Floats, Floats]:
        """The probabilities of sending a 0 and deciding 1, and of sending a 1 and deciding 0."""
        chi_0 = interference + self.noise
        false_alarm = reaches(thresholds, chi_0)
        return (1 - self.P_1) * false_alarm, self.P_1 * misses(thresholds, chi_0 + self.signal)

    def least_error(self, interference: Floats) -> Floats:
        """The error rate at the best threshold for each mean count from earlier bits."""
        return np.asarray(np.add(*self.mistakes(interference, self.thresholds(interference))))


def reaches(thresholds: Floats | float, means: Floats) -> Floats:
    """Pr(N ≥ Ψ) for Poisson counts and whole thresholds from 0 to ∞."""
    return np.where(thresholds > 0, gammainc(np.clip(thresholds, 1, 1e9), means), 1.0)


def misses(thresholds: Floats | float, means: Floats) -> Floats:
    """Pr(N < Ψ), which keeps its digits where 1 − `reaches` would not."""
    return np.where(thresholds > 0, gammaincc(np.clip(thresholds, 1, 1e9), means), 0.0)


def log_means(means: Floats) -> Floats:
    """ln χ, with a finite stand-in at χ = 0 so that a count of 0 times it is 0."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.maximum(np.log(means), -1e9))


def last_of(rates: list[float]) -> Rate:
    """The last of ever finer approximations. Its error is taken as thrice the last two changes."""
    return Rate(rates[-1], 3 * relative(np.abs(np.diff(rates[-3:])).sum(), rates[-1]))


def relative(change: float, value: float) -> float:
    """The size of a change beside a rate, which may be 0."""
    return float(abs(change) / max(value, 1e-300))
