"""Everything between the release of a molecule and the receiver's surface."""

import math
from typing import Any, NamedTuple

import numpy as np

from mcrx_core.basics import Complexes
from mcrx_core.propagation.response import response_window
from mcrx_core.propagation.transfer import Factor, Fusion, log_flight, reactive_surface, shell


class Route(NamedTuple):
    """A point (r_T = 0), shell or membrane-fusion transmitter, and the flight to the receiver.

    Lengths are in µm, D in µm²/s and k_d in 1/s.
    """

    r_R: float
    r_0: float
    D: float
    k_d: float
    r_T: float = 0.0
    vesicles: Fusion | None = None

    def log_transform(self, s: Complexes, w: float = math.inf) -> Complexes:
        """ln ĥ(s) for a receiver whose surface reacts at the rate w in µm/s, or absorbs fully."""
        q = np.sqrt((s + self.k_d) * (1 / self.D))
        total = Factor(log_flight(q, self.r_R, self.r_0), reactive_surface(q, self.r_R, self.D, w))
        if self.r_T:
            total = total.times(shell(q, self.r_T))
        if self.vesicles:
            total = total.times(self.vesicles.release(s))
        return total.log()

    @property
    def arriving(self) -> float:
        """The fraction of the molecules that ever reach the surface."""
        return self.absorbed(math.inf)

    def absorbed(self, w: float) -> float:
        """H_∞ = ĥ(0) for the surface rate w in µm/s. Every vesicle fuses in the end."""
        zero: Any = np.complex128(0)  # a scalar, which is quicker than an array of one
        return min(math.exp(self._replace(vesicles=None).log_transform(zero, w).real), 1.0)

    @property
    def decay(self) -> float:
        """The slowest exponential in the response, in 1/s."""
        return min(self.k_d, self.vesicles.slowest_decay()) if self.vesicles else self.k_d

    @property
    def length(self) -> float:
        """The free flight in µm that would delay the first molecules as much as this route."""
        inside = self.r_T * math.sqrt(self.D / self.vesicles.D_v) if self.vesicles else 0
        return self.r_0 - self.r_R - self.r_T + inside

    def window(self, detour: float = 0) -> tuple[float, float]:
        """Times in s that enclose the peak and the fall, if a flight may be `detour` µm longer."""
        lag = self.r_T**2 / self.D  # molecules from the far side of a shell come this much later
        if self.vesicles:
            lag += 1 / self.vesicles.slowest_decay()
        direct, longest = (
            response_window((self.length + extra) ** 2 / (4 * self.D), self.k_d, lag)
            for extra in (0, detour)
        )
        return direct[0], longest[1]

    def wavenumber(self, depth: float = 0, detour: float = 0) -> float:
        """The q · r_R that governs the rate while it rises past exp(−depth) of its peak.

        It is the saddle point of the inverse transform at that time. Depth 0 gives the wavenumber
        of s = 0, and so of H_∞. `detour` in µm lengthens the flight.
        """
        steady = self.r_R * math.sqrt(self.k_d / self.D)
        rise = depth * self.r_R / (2 * (self.length + detour))
        return steady + 2 * rise + 2 * math.sqrt(rise * (steady + rise))
