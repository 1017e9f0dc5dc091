"""The search for the layout with the least pair sum S, and so the largest G_p, for given sizes.

The effort is a fixed number of steps, never a time, so a scenario always gives the same layout.
The result is the best of a few local minima. It is not proved to be the global one.
"""

from collections.abc import Iterable

import numpy as np

from mcrx_core.basics.arrays import Floats
from mcrx_core.geometry.pair_sum import competition
from mcrx_core.geometry.patches import Patches, angles, overlaps
from mcrx_core.geometry.random_placement import UniformStream
from mcrx_core.geometry.relaxation import (
    ALL_PAIRS_UP_TO,
    Walls,
    is_spread,
    normalised,
    relax,
    spacing,
)

# Sines differ in the last bit between machines. A start rounded to this grid does not.
_GRID = 2.0**-20
# A layout must win by more than round-off could, or the earlier one stays.
_CLEAR_WIN = 1e-10
# In spacings. The first shake only breaks the symmetry that would hold a layout on a saddle.
_FIRST_SHAKE, _LATER_SHAKES = 0.02, 1.0
_REFINED_UP_TO = 1000  # patches; beyond, the first layout that fits will do
_WALLS = (Walls(3e-2, 30), Walls(1e-2, 3e2), Walls(2e-3, 3e3), Walls(5e-4, 3e4))


def spread_out(start: Patches) -> Patches:
    """The best minimum of S found from `start`. It depends on relative sizes, and may overlap."""
    count = len(start)
    found = []
    for attempt in range(_attempts(count)):
        shake = spacing(count) * (_LATER_SHAKES if attempt else _FIRST_SHAKE)
        noise = 2 * UniformStream(0, attempt).take(3 * count).reshape(3, count) - 1
        points = normalised(_points(start) + shake * noise)
        found.append(_patches(relax(points, start.share, _steps(count)), start.share))
    return least_pair_sum(found)


def improved(start: Patches) -> list[Patches]:
    """The best layout without overlap that is found from `start`, if there is one.

    Many patches in a bunch give none: it would take too many steps to spread them.
    """
    if not is_spread(_points(start)):
        return []
    free = spread_out(start)
    return parted(free) if len(overlaps(free)) else [free]


def parted(start: Patches) -> list[Patches]:
    """A layout without overlap near `start`, a minimum of S, or none if the caps jam.

    Springs between the caps are stiffened in stages, while the gap that they keep narrows.
    """
    points, found = _points(start), []
    for walls in _WALLS:
        points = relax(points, start.share, _steps(len(start)) // 3, walls)
        patches = _patches(points, start.share)
        if not len(overlaps(patches)):
            found = [patches]
            if len(start) > _REFINED_UP_TO:
                break
    return found


def least_pair_sum(layouts: Iterable[Patches]) -> Patches:
    """The layout with the least S among some with the same sizes, and the first of any that tie."""
    best, *others = layouts
    for other in others:
        if competition(other) < competition(best) - _CLEAR_WIN * abs(competition(best)):
            best = other
    return best


def _attempts(count: int) -> int:
    return max(1, min(8, ALL_PAIRS_UP_TO // count))


def _steps(count: int) -> int:
    return min(400, 100 + 1_000_000 // count)


def _points(patches: Patches) -> Floats:
    return normalised(np.ascontiguousarray(np.round(patches.centres.T / _GRID)))


def _patches(points: Floats, shares: Floats) -> Patches:
    return Patches(*angles(points.T), shares)
