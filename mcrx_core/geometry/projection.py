"""The sphere laid flat without changing areas: Mollweide's projection.

The map is the ellipse x²/4 + y² ≤ 1, with the north pole on top and φ = 0 in the middle:

    x = (2φ/π) cos t,   y = sin t,   where 2t + sin 2t = π cos θ and −π ≤ φ ≤ π.

A region's share of the ellipse is its share of the sphere. Angles are in radians.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from mcrx_core.basics import Floats
from mcrx_core.geometry.patches import Patches, angles, unit_vectors


def _polar_angle(t: Floats) -> Floats:
    return np.arccos(np.clip((2 * t + np.sin(2 * t)) / np.pi, -1, 1))


# θ is explicit in t, so a table inverts it, far more finely than any screen shows.
_T = np.linspace(np.pi / 2, -np.pi / 2, 4097)
_THETA = _polar_angle(_T)


def centred(phi: ArrayLike) -> Floats:
    """The same azimuth between −π and π."""
    return np.asarray((np.asarray(phi, float) + np.pi) % (2 * np.pi) - np.pi)


def project(theta: ArrayLike, phi: ArrayLike) -> Floats:
    """Points (..., 2) of the map, for φ between −π and π.

    >>> project(np.pi / 2, np.pi / 2).round(6).tolist()
    [1.0, 0.0]
    """
    theta, phi = np.broadcast_arrays(np.asarray(theta, float), np.asarray(phi, float))
    t = np.interp(theta, _THETA, _T)
    return np.stack([2 / np.pi * phi * np.cos(t), np.sin(t)], -1)


def unproject(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    """θ and φ of points with |y| < 1. Outside the ellipse, |φ| exceeds π."""
    x, t = np.broadcast_arrays(np.asarray(x, float), np.arcsin(np.asarray(y, float)))
    return _polar_angle(t), np.pi / 2 * x / np.cos(t)


def cap_polygons(patches: Patches) -> list[tuple[int, Floats]]:
    """Each cap's index and its true outline (points, 2). One cut by the map's edge comes twice.

    Parallels are straight on the map, so a cap is a stack of slices. The one at θ reaches Δ to
    either side, where cos α = cos θ cos θ₀ + sin θ sin θ₀ cos Δ. That holds over a pole too.
    """
    alpha, middle = patches.half_angle, centred(patches.phi)
    polygons = []
    for count, chosen in _by_detail(patches):
        a, centre = alpha[chosen, None], patches.theta[chosen, None]
        theta = _parallels(centre, a, count)
        across = np.maximum(np.sin(theta) * np.sin(centre), 1e-300)
        reach = np.arccos(np.clip((np.cos(a) - np.cos(theta) * np.cos(centre)) / across, -1, 1))
        theta = np.hstack([theta, theta[:, ::-1]])
        phi = middle[chosen, None] + np.hstack([reach, -reach[:, ::-1]])
        for turn in (0, -2 * np.pi, 2 * np.pi):
            seen = (phi.min(axis=1) + turn < np.pi) & (phi.max(axis=1) + turn > -np.pi)
            points = project(theta[seen], np.clip(phi[seen] + turn, -np.pi, np.pi))
            polygons += list(zip(chosen[seen].tolist(), points, strict=True))
    return polygons


def cap_rims(patches: Patches) -> list[Floats]:
    """The rims as lines (points, 2), broken where they leave the map."""
    lines = []
    for count, chosen in _by_detail(patches):
        theta, phi = patches.theta[chosen, None], patches.phi[chosen, None]
        alpha = patches.half_angle[chosen, None, None]
        bearing = np.linspace(0, 2 * np.pi, 3 * count)[:, None]
        south, east = unit_vectors(theta + np.pi / 2, phi), unit_vectors(np.pi / 2, phi + np.pi / 2)
        outward = np.cos(bearing) * south + np.sin(bearing) * east
        theta, phi = angles(np.cos(alpha) * unit_vectors(theta, phi) + np.sin(alpha) * outward)
        for points, azimuths in zip(project(theta, centred(phi)), centred(phi), strict=True):
            lines += np.split(points, 1 + np.flatnonzero(np.abs(np.diff(azimuths)) > np.pi))
    return lines


def raster(theta: Floats, phi: Floats, values: Floats, rows: int) -> tuple[Floats, Floats, Floats]:
    """x, y and z of square pixels, from values on a grid of θ and of φ from 0 to 2π.

    z is NaN outside the ellipse.
    """
    x, y = ((np.arange(2 * half) + 0.5 - half) * 2 / rows for half in (rows, rows // 2))
    polar, azimuth = unproject(x, y[:, None])
    between = RegularGridInterpolator((theta, phi), values)
    z = between(np.stack([polar, azimuth % (2 * np.pi)], -1))
    return x, y, np.where(np.abs(azimuth) <= np.pi, z, np.nan)


def _by_detail(patches: Patches) -> list[tuple[int, Any]]:
    """How many slices caps need, and which caps those are. Many small caps need few each."""
    alpha = patches.half_angle
    counts = np.select([alpha > 0.3, alpha > 0.06, alpha > 0.015], [96, 32, 12], 4)
    if len(patches) <= 100:
        counts = np.maximum(counts, 32)
    counts[(np.sin(patches.theta) < 3 * alpha) & (counts < 32)] = 32  # the map bends near a pole
    return [(int(count), np.flatnonzero(counts == count)) for count in np.unique(counts)]


def _parallels(centre: Floats, alpha: Floats, count: int) -> Floats:
    """Polar angles that slice each cap, closest together where its rim turns."""
    steps = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    top, bottom = np.abs(centre - alpha), np.pi - np.abs(np.pi - centre - alpha)
    north, south = np.where(centre < alpha, 0, top), np.where(centre + alpha > np.pi, np.pi, bottom)
    stretches = [(top, bottom)]
    if np.any(north < top) or np.any(south > bottom):
        # The rim of a cap centred on a pole is one parallel, so these stop just short of it.
        stretches = [(north, np.maximum(top - 1e-7, north)), *stretches]
        stretches.append((np.minimum(bottom + 1e-7, south), south))
    return np.hstack([start + (end - start) * steps for start, end in stretches])
