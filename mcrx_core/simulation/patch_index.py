"""How far a point of the unit sphere is from the nearest patch, at a cost independent of N_p.

A *gap* is the straight distance to a cap's rim, negative inside the cap. A grid names one patch
for each cell and bounds the gap to all the others. Where that bound is too small for a useful jump,
as between touching or clustered patches, k-d trees answer.
"""

import math

import numpy as np
from scipy.spatial import KDTree

from mcrx_core.basics import Floats, Ints
from mcrx_core.geometry import Patches

_CELLS_PER_PATCH = 64
_GRID_SIDES = (128, 300)
_NEIGHBOURS = 3
_HORIZON = 0.25  # gaps need not be known beyond this, since jumps near the surface are shorter
_SIZE_RATIO = 4  # of the largest to the smallest radius in one tree


class PatchIndex:
    """Nearest-patch queries for unit vectors (3, n)."""

    def __init__(self, patches: Patches) -> None:
        share = patches.share
        #: Chord radius of each cap on the unit sphere.
        self.radius: Floats = 2 * np.sqrt(share)
        self._caps = np.vstack([patches.centres.T, np.sqrt(1 - share), np.sqrt(share)])
        size_class = np.floor(np.log(self.radius.max() / self.radius) / math.log(_SIZE_RATIO))
        self._trees = [self._tree(np.flatnonzero(size_class == c)) for c in np.unique(size_class)]
        self._side = int(np.clip(math.sqrt(_CELLS_PER_PATCH * len(share)), *_GRID_SIDES))
        self._weak = 0.5 / self._side
        self._build_grid()

    def nearest(self, points: Floats, height: Floats) -> tuple[Ints, Floats]:
        """A patch for each point, and a lower bound on the gap to every patch (0 inside one).

        Close to a patch, it is the one named and the gap is exact. A walker's `height` above the
        surface says how small a bound still allows a useful jump.
        """
        cell = self._cell(points)
        patch, others = self._patch.take(cell), self._others.take(cell)
        gap = self._gap(points, patch)
        unsure = ((np.maximum(others, height) < self._weak) & (gap > others)).nonzero()[0]
        np.minimum(gap, others, out=gap)
        if len(unsure):
            patch[unsure], first, second = self._search(points.take(unsure, axis=1))
            gap[unsure] = np.minimum(first, second)
        return patch, np.maximum(gap, 0, out=gap)

    def _gap(self, points: Floats, patch: Ints) -> Floats:
        """2 sin((γ − α)/2) at an angle γ from the centre of a cap of half-angle α."""
        caps = self._caps.take(patch, axis=1)
        offset = points - caps[:3]
        offset *= offset
        squared = offset[0] + offset[1] + offset[2]
        return np.asarray(np.sqrt(squared) * caps[3] - np.sqrt(np.abs(4 - squared)) * caps[4])

    def _tree(self, members: Ints) -> tuple[KDTree, Ints, float]:
        """A fourth coordinate makes the tree rank caps by |x − centre|² − radius²."""
        radius = self.radius[members]
        largest = float(radius.max())
        lift = np.sqrt((largest - radius) * (largest + radius))
        points = np.column_stack([self._caps[:3, members].T, lift])
        return KDTree(points, balanced_tree=False, compact_nodes=False), members, largest

    def _search(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        """The nearest patch found, its gap, and a lower bound on the gap to any other."""
        count = points.shape[1]
        lifted = np.zeros((count, 4))
        lifted[:, :3] = points.T
        found, beyond = [], np.full(count, _HORIZON)
        for tree, members, largest in self._trees:
            if len(members) <= _NEIGHBOURS:
                found.append(np.broadcast_to(members[:, None], (len(members), count)))
                continue
            query = tree.query(lifted, _NEIGHBOURS, distance_upper_bound=largest + _HORIZON)
            distance, rank = map(np.asarray, query)
            found.append(members.take(rank.T, mode="clip"))  # any patch may stand for a missing one
            np.minimum(beyond, distance[:, -1] - largest, out=beyond)
        patches = np.concatenate(found)
        gaps = self._gap(points[:, None], patches)
        best = gaps.argmin(axis=0), np.arange(count)
        first = gaps[best]
        gaps = np.where(patches == patches[best], beyond, gaps)
        return patches[best], first, np.minimum(gaps.min(axis=0), beyond)

    def _cell(self, points: Floats) -> Ints:
        """Project on the octahedron |x| + |y| + |z| = 1: each half is a diamond in the grid."""
        size = np.abs(points)
        half = self._side / 2
        square = (points[:2] * (half / (size[0] + size[1] + size[2])) + (half + 0.5)).astype(int)
        return np.asarray((square[0] * (self._side + 1) + square[1]) * 2 + (points[2] < 0))

    def _build_grid(self) -> None:
        step = 2 / self._side
        axis = np.linspace(-1, 1, self._side + 1)
        x, y, sign = (part.ravel() for part in np.meshgrid(axis, axis, [1, -1], indexing="ij"))
        depth = 1 - np.abs(x) - np.abs(y)
        used = depth > -1.01 * step
        middles = np.array([x, y, sign * depth])[:, used]
        length = np.linalg.norm(middles, axis=0)
        half_diagonal = math.sqrt(6) * step / 2
        patch, first, second = self._search(middles / length)
        self._patch, self._others = np.zeros(len(x), int), np.zeros(len(x))
        self._patch[used] = patch
        self._others[used] = np.maximum(second - half_diagonal / (length - half_diagonal), 0)
        #: About the furthest that a point of the sphere is from a patch.
        self.widest_gap = max(float(first.max()), step)
