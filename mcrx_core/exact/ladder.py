"""From solutions at a ladder of real wavenumbers to any q with Re q > 0.

The flux density is analytic in that half-plane and grows like q. It is interpolated by a rational
function whose poles are fixed on the negative axis, so none can stray onto a contour. A ladder
depends only on its top, and so serves every distance, transmitter and medium below that top.
"""

import math
from typing import NamedTuple

import numpy as np

from mcrx_core.arrays import Complexes

_TOPS = (128.0, 1024.0, 8192.0, 65536.0)
_STEP = 0.38  # on average, in ln(q + _KNEE)
_KNEE = 0.4
_SPREAD = 0.25
_SHIFT = 1.6  # of the poles from the mirror images of the rungs
_BEYOND = (1.6, 3.2, 10.0, 100.0)  # sparse rungs above the top tame the extrapolation


class Ladder(NamedTuple):
    """Real wavenumbers to solve at, and the largest that the basis must resolve."""

    rungs: tuple[float, ...]
    resolved: float

    @classmethod
    def at(cls, q: float) -> "Ladder":
        """One wavenumber alone."""
        return cls((q,), q)

    @classmethod
    def up_to(cls, q: float) -> "Ladder":
        """The shortest ladder that reaches q, or else the longest."""
        top = next((top for top in _TOPS if top >= q), _TOPS[-1])
        span = math.log1p(top / 2 / _KNEE)
        along = np.linspace(0, 1, round(span / _STEP) + 1)
        # The rungs are closest at small q, near the sphere's resonances at −1 ± i and the like.
        even = _KNEE * np.expm1(span * along * (1 + _SPREAD * (along - 1)))
        return cls((*even.tolist(), *(top / 2 * factor for factor in _BEYOND)), top / 2)

    def weights(self, q: Complexes) -> Complexes:
        """The weight of each rung (rows) in the value at each q (columns)."""
        rungs = np.array(self.rungs)
        poles = _SHIFT + np.sqrt(rungs[1:] * rungs[:-1])[:-1]
        weights = np.empty((len(rungs), len(q)), complex)
        for j, rung in enumerate(rungs):
            factors = (q - np.delete(rungs, j)[:, None]) / (rung - np.delete(rungs, j)[:, None])
            factors[:-1] *= (rung + poles[:, None]) / (q + poles[:, None])
            weights[j] = factors.prod(axis=0)
        return weights
