"""Random streams, and the laws of Brownian motion in a ball of radius 1 with D = 1.

An *address* is a tuple of whole numbers, such as (purpose, batch), that picks one of a seed's
independent streams. A *walker* is a molecule whose path is being drawn.
"""

import functools
from enum import IntEnum

import numpy as np
from numpy.random import Generator

from mcrx_core.basics import Floats, frozen

_AZIMUTHS = 2**12
_TIME_BITS = 15
_BUFFER = 2048
_MODES = np.arange(1, 25)
_RATES = (np.pi * _MODES) ** 2
# Before this time the wall plays no part: fewer than 2e-10 of the walkers have reached it.
_EARLIEST = 0.01
_SHELLS = np.linspace(0, 1, 257)
_MIDDLES = (_SHELLS[1:] + _SHELLS[:-1]) / 2
_PROFILES = _MODES[:, None] * _MIDDLES * np.sin(np.pi * _MODES[:, None] * _MIDDLES)


class Purpose(IntEnum):
    """The first part of a stream's address. What a seed gives depends on these numbers."""

    SIMULATE = 0
    TALLY = 1
    PATHS = 2
    MESSAGE = 3
    PARTICLE_BER = 4
    POISSON_BER = 5


def stream(seed: int, *address: int) -> Generator:
    """A generator that is independent of the one at any other address."""
    return Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=address)))


def on_sphere(u: Floats, v: Floats) -> Floats:
    """Uniform unit vectors (3, n), from two uniform numbers in [0, 1) each."""
    ring, azimuth = 2 * np.sqrt(u - u * u), 2 * np.pi * v
    return np.array([ring * np.cos(azimuth), ring * np.sin(azimuth), 1 - 2 * u])


class BallExits:
    """Where and when walkers from the centre first reach the wall. The two are independent.

    This is the innermost loop, so azimuths and times come from tables, and small requests are
    served from a buffer.
    """

    def __init__(self, rng: Generator) -> None:
        self._rng = rng
        self._places, self._times = np.empty((3, 0)), np.empty(0)

    def take(self, count: int) -> tuple[Floats, Floats]:
        """Unit vectors (3, count) and times, which the caller may overwrite."""
        if count > len(self._times):
            self._refill(max(count, _BUFFER))
        places, times = self._places, self._times
        self._places, self._times = places[:, count:], times[count:]
        return places[:, :count], times[:count]

    def _refill(self, count: int) -> None:
        cosines, sines, times = _tables()
        u, v = self._rng.random((2, count))
        bits = (v * (_AZIMUTHS << _TIME_BITS)).astype(np.intp)
        azimuth = bits >> _TIME_BITS
        ring = np.sqrt(u - u * u)
        self._places = np.empty((3, count))
        np.multiply(ring, cosines.take(azimuth), out=self._places[0])
        np.multiply(ring, sines.take(azimuth), out=self._places[1])
        np.subtract(1, u + u, out=self._places[2])
        self._times = times.take(bits & (len(times) - 1))


def distance_before_exit(rng: Generator, t: Floats) -> Floats:
    """How far from the centre walkers are at times t, given that they have not reached the wall.

    The density is proportional to r Σ n sin(nπr) exp(−n²π²t). Earlier than the series converges,
    the motion is free and scales with sqrt(t).
    """
    resolved = np.maximum(t, _EARLIEST)
    mass = np.cumsum(np.exp(-np.minimum(np.outer(resolved, _RATES), 100)) @ _PROFILES, axis=1)
    u, v = rng.random((2, len(t)))
    shell = (mass < u[:, None] * mass[:, -1:]).sum(axis=1)
    return np.asarray((shell + v) * _SHELLS[1] * np.sqrt(t / resolved))


@functools.cache
def _tables() -> tuple[Floats, ...]:
    """2 cos φ, 2 sin φ, and the mean exit time in each of many equally likely strata.

    A walker is still inside with probability S(t) = 2 Σ (−1)^(n+1) exp(−n²π²t).
    """

    def terms(t: Floats) -> Floats:
        return np.asarray(-2 * (-1.0) ** _MODES * np.exp(-np.minimum(np.outer(t, _RATES), 100)))

    strata, grid = 1 << _TIME_BITS, np.geomspace(_EARLIEST, 4, 8192)
    above = np.arange(strata - 1, 0, -1) / strata
    edges = np.interp(-np.log(above), -np.log(terms(grid).sum(axis=1)), grid)
    later = terms(edges) @ (1 / _RATES) + edges * above  # E[T; T > edge]
    times = -strata * np.diff(np.concatenate([[1 / 6], later, [0]]))
    azimuth = 2 * np.pi * (np.arange(_AZIMUTHS) + 0.5) / _AZIMUTHS
    # Rounding hides the last digits, in which mathematical libraries differ.
    tables = 2 * np.cos(azimuth), 2 * np.sin(azimuth), times
    return tuple(frozen(table.astype(np.float32).astype(float)) for table in tables)
