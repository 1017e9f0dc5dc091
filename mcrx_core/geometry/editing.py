"""A layout while it is being edited. Unlike a scenario's, its patches may overlap."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from mcrx_core.basics import InputError
from mcrx_core.geometry.patch_rows import MAX_PATCHES, MIN_SHARE, PatchRows
from mcrx_core.geometry.patches import Patches, half_angle, overlaps, unit_vectors
from mcrx_core.geometry.placement import custom_shares, fibonacci

# Decimals of a radian to try. Four keep a patch within 0.003° of where it was.
_DECIMALS = (4, 6, 9, 17)
_FULLY_TESTED = 100  # the largest overlapping patches, which are tested against all the others
FIRST_SHARE = 0.01


class Draft(NamedTuple):
    """Rows of (θ, φ, share), and the coverage that those without a share divide."""

    rows: PatchRows
    coverage: float

    @classmethod
    def of(cls, patches: Patches, coverage: float) -> "Draft":
        """The patches in numbers short enough for a link. Equal ones go on following `coverage`.

        >>> Draft.of(Patches(*fibonacci(2), np.array([0.1, 0.1])), 0.2).rows
        ((2.0944, 4.3416, None), (1.0472, 1.9416, None))
        """
        sizes = [None] * len(patches) if patches.identical else patches.share.tolist()
        rows = zip(patches.theta.tolist(), patches.phi.tolist(), sizes, strict=True)
        return cls(tuple(rows), coverage).shortened(sizes=True)

    def patches(self, r_R: float = 1.0) -> Patches:
        """The caps. If the coverage leaves nothing for those without a share, they are points."""
        theta, phi, given = np.array(self.rows, dtype=float).reshape(-1, 3).T
        try:
            return Patches(theta, phi, custom_shares(self.rows, self.coverage), r_R)
        except InputError:
            return Patches(theta, phi, np.nan_to_num(given, nan=MIN_SHARE), r_R)

    def shortened(self, sizes: bool = False) -> "Draft":
        """Angles, and on request sizes, rounded as far as they can be without an overlap."""
        for decimals in _DECIMALS:
            rows = []
            for theta, phi, share in self.rows:
                size = _short(share, decimals + 1) if sizes and share is not None else share
                # Four decimals would round the south pole up, past π.
                rows.append((min(round(theta, decimals), math.pi), round(phi, decimals), size))
            if not len(overlaps((short := self._replace(rows=tuple(rows))).patches())):
                return short
        return self

    def free_share(self) -> float | None:
        """The share, rounded down to five digits, of each patch that is given none."""
        unsized = [index for index, row in enumerate(self.rows) if row[2] is None]
        if not unsized:
            return None
        share = float(self.patches().share[unsized[0]])
        short = _short(share, 5)
        if short > share * (1 + 1e-12):  # patches that touch must not grow
            short = _short(short - 10.0 ** (math.floor(math.log10(share)) - 4), 5)
        return max(short, MIN_SHARE)

    def with_another(self) -> "Draft":
        """One more patch, of the median size, where there is most room. The others keep theirs."""
        if len(self.rows) >= MAX_PATCHES:
            raise InputError(f"{MAX_PATCHES:,} patches are the most. Delete one first.")
        if not self.rows:
            return self._replace(rows=((1.571, 0.0, FIRST_SHARE),))
        free = self.free_share()
        rows = tuple((theta, phi, share or free) for theta, phi, share in self.rows)
        patches = self._replace(rows=rows).patches()
        share = float(np.sort(patches.share)[(len(patches) - 1) // 2])
        return self._replace(rows=(*rows, (*_emptiest_point(patches), share)))


def overlap_partners(patches: Patches) -> dict[int, int]:
    """For each patch that overlaps another, one that it overlaps. Both count from 0."""
    if len(patches) < 2:
        return {}
    partners: dict[int, int] = {}
    for i, j in overlaps(patches).tolist():
        partners.setdefault(i, j)
        partners.setdefault(j, i)
    # `overlaps` lists only some of the small patches under a large one.
    centres, alpha = patches.centres, half_angle(patches.share)
    for i in sorted(partners, key=lambda index: -alpha[index])[:_FULLY_TESTED]:
        apart = np.arccos(np.clip(centres @ centres[i], -1, 1))
        for j in np.flatnonzero(apart < alpha + alpha[i] - 1e-7).tolist():
            if j != i:
                partners.setdefault(j, i)
    return dict(sorted(partners.items()))


def _emptiest_point(patches: Patches) -> tuple[float, float]:
    """The point of a fine lattice that is farthest from any rim."""
    theta, phi = np.round(fibonacci(2001 + 4 * len(patches)), 3)
    points, centres, alpha = unit_vectors(theta, phi), patches.centres, patches.half_angle
    _, nearest = KDTree(centres).query(points, range(1, min(len(patches), 4) + 1))
    largest = np.argsort(alpha)[-8:]  # whose centres may be far from their rims
    others = np.hstack([nearest, np.broadcast_to(largest, (len(points), len(largest)))])
    cosine = np.einsum("ik,ijk->ij", points, centres[others])
    best = (np.arccos(np.clip(cosine, -1, 1)) - alpha[others]).min(axis=1).argmax()
    return float(theta[best]), float(phi[best])


def _short(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
