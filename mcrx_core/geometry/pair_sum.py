"""How patches compete for molecules: the pair sum S, which holds all that positions add to G_p."""

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform

from mcrx_core.basics import Floats, cached
from mcrx_core.geometry.patches import Patches, Sizes

_BLOCK = 256  # patches at a time, which keeps the pair sum within the processor's cache


def interaction(distance: Floats) -> Floats:
    """ℱ = 1/d + ½ ln d − ½ ln(2 + d), for centres a straight distance d apart, in units of r_R."""
    return 1 / distance + 0.5 * np.log(distance / (2 + distance))


def strengths(patches: Patches | Sizes) -> Floats:
    """The paper's m_i = 2a_i / πκr_R."""
    return np.asarray(2 / np.pi * np.sqrt(patches.share / patches.share[0]))


def competition(patches: Patches) -> float:
    """S = Σ_{i<j} m_i m_j ℱ_ij."""
    # Keyed on positions and relative sizes, so that a change of coverage alone is free.
    return _sum_over_pairs(patches.centres.tobytes(), strengths(patches).tobytes())


@cached(megabytes=16)
def _sum_over_pairs(centre_bytes: bytes, strength_bytes: bytes) -> float:
    centres, m = np.frombuffer(centre_bytes).reshape(-1, 3), np.frombuffer(strength_bytes)
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(m), _BLOCK)]
    total = 0.0
    for index, rows in enumerate(blocks):
        within = squareform(interaction(pdist(centres[rows])))
        total += float(m[rows] @ within @ m[rows]) / 2
        for columns in blocks[:index]:
            between = interaction(cdist(centres[rows], centres[columns]))
            total += float(m[rows] @ between @ m[columns])
    return float(total)
