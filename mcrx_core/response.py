"""The response of a channel to one release: its rate, its running total and its peak."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from mcrx_core.arrays import Floats, frozen
from mcrx_core.errors import InputError
from mcrx_core.laplace import Curves, LogTransform, invert

_SCAN_STEP = 0.3  # in ln t
_PEAK_NODES = chebyshev.chebpts1(14)
_PEAK_FIT = np.linalg.inv(np.vander(_PEAK_NODES))
_ZOOMS = 8
_NEGLIGIBLE = 1e-280  # 1/s; a peak below this has neighbours that underflow


class Peak(NamedTuple):
    """The highest hitting rate, in 1/s per molecule, and its time in s (NaN if none arrive)."""

    time: float
    rate: float


class Channel(ABC):
    """What becomes of one molecule released at t = 0. Times are in s, as numbers or arrays."""

    #: H_∞, the fraction absorbed in the end.
    absorbed_limit: float
    #: Two times between which the rate peaks and falls away.
    window: tuple[float, float]

    @abstractmethod
    def _curves(self, t: Floats) -> Curves:
        """The curves at positive, finite times in a one-dimensional array."""

    def curves(self, t: ArrayLike) -> Curves:
        """h(t), H(t) and H_∞ − H(t) together, for the cost of one."""
        times = np.asarray(t, dtype=float)
        if np.isnan(times).any():
            raise InputError("t contains NaN. Give times in seconds.", "t")
        absorbed = np.where(times == np.inf, self.absorbed_limit, 0.0)
        curves = Curves(np.zeros(times.shape), absorbed, np.array(self.absorbed_limit - absorbed))
        running = (times > 0) & (times < np.inf)
        if running.any():
            for whole, part in zip(curves, self._curves(times[running]), strict=True):
                whole[running] = part
        return curves

    def hitting_rate(self, t: ArrayLike) -> Any:
        """h(t) in 1/s: the probability density of being absorbed at time t."""
        return self.curves(t).rate[()]

    def absorbed(self, t: ArrayLike) -> Any:
        """H(t): the probability of having been absorbed by time t."""
        return self.curves(t).absorbed[()]

    def absorbed_between(self, edges: ArrayLike) -> Floats:
        """The fraction absorbed between each of the rising times `edges` and the next."""
        _, absorbed, remaining = self.curves(edges)
        # Subtract whichever is smaller, so that late intervals keep their digits.
        early = absorbed[1:] < remaining[:-1]
        return np.maximum(np.where(early, np.diff(absorbed), -np.diff(remaining)), 0)

    @cached_property
    def peak(self) -> Peak:
        """The maximum of the hitting rate."""
        log_t, rate = self._scan
        best = int(np.argmax(rate))
        if rate[best] < _NEGLIGIBLE:
            return Peak(math.nan, float(rate[best]))
        centre, width = log_t[best], _SCAN_STEP
        for _ in range(_ZOOMS):  # until the top is flat enough for a polynomial
            nearby = self.hitting_rate(np.exp(centre + width * _PEAK_NODES))
            if nearby.min() > 0.7 * nearby.max():
                break
            centre, width = centre + width * _PEAK_NODES[np.argmax(nearby)], width / 4
        fit = _PEAK_FIT @ (nearby / nearby.max())
        turns = np.roots(np.polyder(fit))
        turns = np.append(turns[(turns.imag == 0) & (np.abs(turns) <= 1)].real, 0)
        heights = np.polyval(fit, turns)
        time = math.exp(centre + width * turns[np.argmax(heights)])
        return Peak(time, float(nearby.max() * heights.max()))

    def fades_by(self, fraction: float) -> float:
        """Roughly the time in s at which the rate has fallen to `fraction` of its peak."""
        log_t, rate = self._scan
        best = int(np.argmax(rate))
        if rate[best] < _NEGLIGIBLE:
            return math.nan
        falling = np.maximum.accumulate(-rate[best:] / rate[best])
        return math.exp(np.interp(-fraction, falling, log_t[best:]))

    @cached_property
    def _scan(self) -> tuple[Floats, Floats]:
        log_t = np.arange(math.log(self.window[0]), math.log(self.window[1]), _SCAN_STEP)
        return frozen(log_t), frozen(self.hitting_rate(np.exp(log_t)))


class TransformChannel(Channel):
    """A channel given by the logarithm of its Laplace transform.

    `decay` in 1/s is the slowest exponential in the response.
    """

    def __init__(
        self, log_transform: LogTransform, decay: float, window: tuple[float, float]
    ) -> None:
        self._log_transform = log_transform
        self._decay = decay
        self.window = window
        self.absorbed_limit = min(math.exp(log_transform(np.zeros(1, complex))[0].real), 1.0)

    def _curves(self, t: Floats) -> Curves:
        return invert(self._log_transform, self._decay, self.absorbed_limit, t)


def response_window(delay: float, k_d: float, lag: float) -> tuple[float, float]:
    """Times in s that enclose the peak and the fall of a rate that starts like exp(−delay/t).

    Degradation at k_d (1/s) brings the peak forward to sqrt(delay/k_d). `lag` in s is any further
    wait, such as a slow release.
    """
    return delay / (6 + 2 * math.sqrt(delay * k_d)), 200 * delay + 8 * lag
