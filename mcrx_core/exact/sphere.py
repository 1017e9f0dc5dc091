"""The Green's function of q² − ∇² outside a reflecting unit sphere.

Between two points of the surface an angle γ apart it is Σ (2l + 1) P_l(cos γ) / 4πμ_l, with
μ_l = −q k_l'(q) / k_l(q). Degrees are often written ν = l + ½.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.linalg.lapack import dtbtrs
from scipy.special import erfc, j0

from mcrx_core.basics import Floats, Ints, cached

#: Below this angle the sphere is flat to 1e-5, and Legendre functions are Bessel functions.
FLAT = 0.01
#: Logarithms of the straight distances at which the Green's function is tabulated.
LOG_DISTANCE = np.linspace(math.log(1e-7), math.log(2), 4200)

_EXACT_DEGREES = 64
_NODES, _WEIGHTS = leggauss(8)
_FADE = 6.0  # an oscillating sum that is faded out over this many radians errs by 1e-8


def stiffness(q: NDArray[Any], count: int) -> NDArray[Any]:
    """μ_l(q) for l < count, along a new first axis. q may be complex."""
    shifted = np.empty((count, *q.shape), q.dtype)  # μ_l + l
    shifted[0], square = 1 + q, q * q
    for degree in range(1, count):
        np.divide(square, shifted[degree - 1], out=shifted[degree])
        shifted[degree] += 2 * degree + 1
    return np.asarray(shifted - np.arange(count).reshape(-1, *[1] * q.ndim))


def spectrum(nu: Floats, q: Floats) -> Floats:
    """(2l + 1) / 4πμ_l at each degree ν (rows) and real q (columns).

    Debye's expansion serves from ν = 64 on, to 1e-7, and there ν need not be a half-integer.
    """
    w = np.sqrt(nu[:, None] ** 2 + q**2)
    lean = (q / w) ** 2
    mu = w + 0.5 + lean * (0.5 + (4 - 5 * lean) / (8 * w))
    low = nu < _EXACT_DEGREES
    mu[low] = _low_stiffness(q.tobytes())[nu[low].astype(int)]
    return np.asarray(nu[:, None] / (2 * math.pi * mu))


def panels(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss nodes and weights on the intervals between `edges`."""
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


def degree_rule(angle: float, phase: float = 0) -> tuple[Floats, Floats, Floats]:
    """Degrees ν, weights and a fade for summing terms that oscillate like cos(ν · angle).

    The fade is 1 until ν · angle is past `phase`, and ends at 0. Flat angles would need too many
    terms, so for them the sum turns into an integral.
    """
    middle = phase + 6 * _FADE
    end = (middle + 5.5 * _FADE) / angle
    if angle >= FLAT:
        nu: Floats = np.arange(math.ceil(end), dtype=float) + 0.5
        weight = np.ones_like(nu)
    else:
        step = 4 / angle
        doubling = np.geomspace(_EXACT_DEGREES, step, math.ceil(math.log2(step / 32)))
        nu, weight = panels(np.append(doubling, np.arange(2 * step, end + step, step)))
        nu = np.append(np.arange(_EXACT_DEGREES) + 0.5, nu)
        weight = np.append(np.ones(_EXACT_DEGREES), weight)
    return nu, weight, erfc((nu * angle - middle) / (_FADE * math.sqrt(2))) / 2


def recurrence(start: Floats, previous: Floats, before: Floats) -> Floats:
    """y_l = start_l + previous_l y_(l−1) + before_l y_(l−2), along the last axis.

    Terms that would reach before l = 0 must have zero coefficients. All the sequences are then
    one banded triangular system, which LAPACK runs through without a Python loop.
    """
    shape = np.broadcast_shapes(start.shape, previous.shape, before.shape)
    bands = np.zeros((*shape, 3))
    bands[..., :-1, 1] = -previous[..., 1:]
    bands[..., :-2, 2] = -before[..., 2:]
    values = np.broadcast_to(start, shape).reshape(-1, 1)
    return np.asarray(dtbtrs(bands.reshape(-1, 3).T, values, uplo="L", diag="U")[0]).reshape(shape)


def legendre(m: Ints, gamma: Floats, count: int) -> Floats:
    """sqrt((l − m)! / (l + m)!) P_l^m(cos γ), with no alternating sign, for l < count.

    `m` and `gamma` broadcast together, and l is a new last axis.
    """
    order, degree, gamma = m[..., None], np.arange(count), gamma[..., None]
    later = degree > order
    scale = later / np.sqrt(np.where(later, degree**2 - order**2, 1))
    steps = np.arange(1, m.max() + 1)
    first = np.sqrt(np.cumprod(np.append(1, 1 - 0.5 / steps)))[order] * np.sin(gamma) ** order
    return recurrence(
        first * (degree == order),
        (2 * degree - 1) * scale * np.cos(gamma),
        -np.sqrt(np.maximum((degree - 1) ** 2 - order**2, 0)) * scale,
    )


@cached(megabytes=8)
def green(wavenumbers: tuple[float, ...]) -> Floats:
    """d · G(d) at the straight distances exp(LOG_DISTANCE) (rows) and each real q (columns)."""
    q = np.array(wavenumbers)
    log_distance, flat_nu, flat_weight, starts, curved = _green_rules()
    flat = np.add.reduceat(flat_weight[:, None] * spectrum(flat_nu, q), starts)
    values = np.vstack([flat, curved @ spectrum(np.arange(curved.shape[1]) + 0.5, q)])
    return np.asarray(
        CubicSpline(log_distance, np.exp(log_distance)[:, None] * values)(LOG_DISTANCE)
    )


@cached(megabytes=1)
def _low_stiffness(q_bytes: bytes) -> Floats:
    return stiffness(np.frombuffer(q_bytes), _EXACT_DEGREES)


@cached(megabytes=12)
def _green_rules() -> tuple[Floats, Floats, Floats, Ints, Floats]:
    """Distances, and the weights that turn a spectrum into the Green's function at them."""
    small = np.linspace(LOG_DISTANCE[0], math.log(FLAT), 90, endpoint=False)
    large = np.linspace(math.log(FLAT), LOG_DISTANCE[-1], 130)
    degrees, weights = [], []
    for gamma in np.exp(small):
        nu, weight, fade = degree_rule(gamma)
        degrees.append(nu)
        weights.append(weight * fade * j0(nu * gamma))
    gammas = 2 * np.arcsin(np.minimum(np.exp(large) / 2, 1))
    curved = np.zeros((len(gammas), len(degree_rule(FLAT)[0])))
    for row, gamma in zip(curved, gammas, strict=True):
        fade = degree_rule(gamma)[2]
        row[: len(fade)] = fade * legendre(np.array(0), gamma, len(fade))
    starts = np.cumsum([0, *map(len, degrees[:-1])])
    return np.append(small, large), np.concatenate(degrees), np.concatenate(weights), starts, curved
