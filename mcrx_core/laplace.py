"""Inverse Laplace transform of a non-negative rate, accurate relative to the value itself.

The Bromwich integral is summed along hyperbolas (Weideman and Trefethen, 2007). A fixed contour
is accurate only against the size of its integrand, which under strong degradation can exceed the
whole curve by a hundred orders of magnitude. So each band of times gets a contour through the
saddle point of exp(st) F(s), where the integrand is no larger than the answer.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from mcrx_core.arrays import Complexes, Floats, Ints

LogTransform = Callable[[Complexes], Complexes]

# Near a saddle the integrand is a Gaussian, which decays only within π/4 of the vertical.
_TILT = math.pi / 8
_STEP = 0.075
_NODES = (np.arange(44) + 0.5) * _STEP
_SHAPE = math.sin(_TILT) + np.sin(1j * _NODES - _TILT)
_WEIGHT = _STEP / math.pi * np.cos(1j * _NODES - _TILT)

_WIDTH = 4.0  # scale of a hyperbola, in widths of its saddle
_BAND = 1.0  # spacing of the contours, in the same widths
_CLEARANCE = 3.0  # a contour passes at least this many 1/t to the right of every singularity
_UNDERFLOW = 2000.0  # past this exponent nothing survives in double precision
_GRID = 0.08  # step in ln(s + decay) on which saddles are sought
_ROUND_OFF = 1e-11
_CHUNK = 4096  # times at once, which bounds the memory


class Curves(NamedTuple):
    """A rate in 1/s, its integral up to each time, and its integral from then on."""

    rate: Floats
    absorbed: Floats
    remaining: Floats


def invert(log_transform: LogTransform, decay: float, total: float, t: Floats) -> Curves:
    """The rate whose transform is F = exp(log_transform), at the times t > 0 (one-dimensional).

    F may be singular only on the real axis, at or left of −decay, and `total` is F(0).
    """
    if len(t) > _CHUNK:
        chunks = np.split(t, range(_CHUNK, len(t), _CHUNK))
        parts = [invert(log_transform, decay, total, chunk) for chunk in chunks]
        return Curves(*map(np.concatenate, zip(*parts, strict=True)))
    # Nothing changes outside these times, and within them nothing overflows.
    t = np.clip(t, 1e-100, min(1e100, _UNDERFLOW / decay if decay else math.inf))
    vertex, scale, band = _contours(log_transform, decay, t)
    s = vertex[:, None].astype(complex) + scale[:, None] * _SHAPE
    exponent = s[band] * t[:, None] + (log_transform(s) + np.log(scale[:, None] * _WEIGHT))[band]
    terms = np.exp(exponent)
    rate = terms.real.sum(axis=1)
    rate[rate < _ROUND_OFF * np.abs(terms[:, 0])] = 0

    # F/s has a pole at 0. Its residue counts in full once the contour has crossed it, and in part
    # while it is near, by the trapezoidal rule's known error for a simple pole.
    integral = np.einsum("ij,ij->i", terms, (1 / s)[band]).real
    offset = np.arcsin(np.clip(math.sin(_TILT) + vertex / scale, -1, 1)) - _TILT
    side = np.where(
        np.abs(offset) < _TILT, 2 * math.pi * offset / _STEP, np.copysign(np.inf, offset)
    )
    absorbed = total * expit(-side)[band] + integral
    remaining = total * expit(side)[band] - integral
    return Curves(rate, np.clip(absorbed, 0, total), np.clip(remaining, 0, total))


def _contours(log_transform: LogTransform, decay: float, t: Floats) -> tuple[Floats, Floats, Ints]:
    """Vertex and scale of a few hyperbolas, and which one serves each time.

    With z = s + decay, the real function exp(zt) F / z^c has one minimum for each t. The factor
    z^−c keeps that saddle clear of the singularities.
    """
    low, high = math.log(_CLEARANCE / t.max()), math.log(_UNDERFLOW / t.min())
    log_z = np.arange(low - 3 * _GRID, high + 3 * _GRID, _GRID)
    height = log_transform(np.exp(log_z) - decay + 0j).real - _CLEARANCE * log_z
    slope = (height[2:] - height[:-2]) / (2 * _GRID)
    curvature = (height[2:] - 2 * height[1:-1] + height[:-2]) / _GRID**2
    z = np.exp(log_z[1:-1])
    saddle_time = -slope / z
    sharpness = np.sqrt(np.clip(curvature - slope, _CLEARANCE, None))  # z over the saddle's width

    # Times whose saddles lie within one width share the contour in the middle of them.
    position = np.cumsum(np.minimum(sharpness, 100) * _GRID / _BAND)
    wanted = np.interp(-np.log(t), -np.log(saddle_time), position)
    middles, band = np.unique(np.round(wanted), return_inverse=True)
    chosen = np.exp(np.interp(middles, position, log_z[1:-1]))
    return chosen - decay, _WIDTH * chosen / np.interp(middles, position, sharpness), band
