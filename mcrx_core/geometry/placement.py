"""Where the patches go, for each distribution.

Links and files store a seed and not the positions, so what a seed gives must never change.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcrx_core.basics import Floats, InputError, cached
from mcrx_core.geometry.patch_rows import PatchRows
from mcrx_core.geometry.patches import Patches, angles, largest_coverage, overlaps, unit_vectors
from mcrx_core.geometry.random_placement import UniformStream, scatter
from mcrx_core.geometry.search import least_pair_sum, parted, spread_out

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class Layout(NamedTuple):
    """All that the patches on the unit sphere depend on."""

    distribution: str
    N_p: int
    coverage: float
    region_fraction: float
    size_spread: int
    seed: int
    custom_patches: PatchRows


@cached(megabytes=16)
def place(layout: Layout) -> Patches:
    """The patches on the unit sphere, or an `InputError` that says what would fit."""
    if layout.distribution == "custom":
        return _custom(layout)
    weights = size_weights(layout.N_p, layout.size_spread, layout.seed)
    if layout.distribution == "random":
        return _random(layout, weights)
    if layout.distribution == "optimised" and layout.N_p > 1:
        return _optimised(layout, weights)
    return _lattice(layout, weights)


def check_fit(layout: Layout) -> None:
    """Raise the `InputError` that `place` would, if there is one."""
    # The optimiser can always fall back on its lattice, so it need not run if that fits.
    if layout.distribution == "optimised":
        weights = size_weights(layout.N_p, layout.size_spread, layout.seed)
        if layout.coverage <= _lattice_limit(weights.tobytes(), layout.region_fraction):
            return
    place(layout)


def fibonacci(count: int, region_fraction: float = 1.0) -> tuple[Floats, Floats]:
    """(θ, φ) in radians of the Fibonacci lattice, on a cap about the south pole.

    On the whole sphere cos θ = 2k/N and φ = 4πk/(1 + √5), for k from −(N − 1)/2 to (N − 1)/2,
    as in Huang et al. (2022), Eq. (42).
    A smaller region squeezes cos θ towards −1, which keeps the density even.
    """
    k = np.arange(count) - (count - 1) / 2
    height = region_fraction * 2 * k / count + (region_fraction - 1)
    return np.arccos(height), (2 * np.pi * k / GOLDEN_RATIO) % (2 * np.pi)


def size_weights(count: int, spread: int, seed: int) -> Floats:
    """Relative areas: whole numbers drawn uniformly from 1 to `spread`, the paper's 𝒟."""
    if spread == 1:
        return np.ones(count)
    return 1 + np.floor(spread * UniformStream(seed, 0).take(count))


def custom_shares(rows: PatchRows, coverage: float) -> Floats:
    """Each row's share of the surface. Rows without one divide what is left of `coverage`."""
    shares = np.array([row[2] for row in rows], dtype=float)
    unsized = np.isnan(shares)
    if unsized.any():
        taken = math.fsum(shares[~unsized])
        if coverage <= taken:
            raise InputError(
                f"coverage = {coverage:g} leaves nothing for the patches without a size. "
                f"Raise it above {taken:g}, or give every patch a size.",
                "coverage",
            )
        shares[unsized] = (coverage - taken) / unsized.sum()
    return shares


def best_from_lattice(weights: Floats, coverage: float) -> Patches | None:
    """The optimised layout for these relative areas, or None if none was found that fits.

    The minimum of S does not depend on the coverage, so it is reused for as long as it fits.
    """
    key, shares = weights.tobytes(), coverage * weights / weights.sum()
    free = replace(_free_optimum(key), share=shares)
    if not len(overlaps(free)):
        return free
    found = [Patches(*fibonacci(len(weights)), shares)] * (coverage <= _lattice_limit(key, 1.0))
    found += _parted_optimum(key, coverage)
    return least_pair_sum(found) if found else None


@cached(megabytes=16)
def _free_optimum(weight_bytes: bytes) -> Patches:
    weights = np.frombuffer(weight_bytes)
    lattice = Patches(*fibonacci(len(weights)), weights)
    return least_pair_sum([lattice, spread_out(lattice)])


@cached(megabytes=8)
def _parted_optimum(weight_bytes: bytes, coverage: float) -> tuple[Patches, ...]:
    # This has its own cache, because that of `place` keeps nothing when it raises an error.
    free = _free_optimum(weight_bytes)
    return tuple(parted(replace(free, share=coverage * free.share / math.fsum(free.share))))


@cached(megabytes=4)
def _lattice_limit(weight_bytes: bytes, region_fraction: float) -> float:
    weights = np.frombuffer(weight_bytes)
    if len(weights) == 1:
        return region_fraction
    return largest_coverage(unit_vectors(*fibonacci(len(weights), region_fraction)), weights)


def _lattice(layout: Layout, weights: Floats) -> Patches:
    limit = _lattice_limit(weights.tobytes(), layout.region_fraction)
    if layout.coverage > limit:
        raise _does_not_fit(layout, _round_down(limit, 3))
    theta, phi = fibonacci(layout.N_p, layout.region_fraction)
    return Patches(theta, phi, layout.coverage * weights / weights.sum())


def _optimised(layout: Layout, weights: Floats) -> Patches:
    patches = best_from_lattice(weights, layout.coverage)
    if patches is None:
        key = weights.tobytes()
        limit = max(largest_coverage(_free_optimum(key).centres, weights), _lattice_limit(key, 1.0))
        raise _does_not_fit(layout, _round_down(limit, 3))
    return patches


def _random(layout: Layout, weights: Floats) -> Patches:
    shares = weights / weights.sum()
    centres, reached = scatter(layout.coverage * shares, layout.seed)
    if centres is not None:
        return Patches(*angles(centres), layout.coverage * shares)
    # The message suggests a coverage, so make sure that it fits.
    fits = _round_down(min(0.93 * reached, 0.45), 2)
    while scatter(fits * shares, layout.seed)[0] is None:
        fits = _round_down(0.9 * fits, 2)
    raise _does_not_fit(layout, fits)


def _custom(layout: Layout) -> Patches:
    rows = layout.custom_patches
    theta, phi = np.array([row[:2] for row in rows]).T
    patches = Patches(theta, phi, custom_shares(rows, layout.coverage))
    pairs = overlaps(patches) + 1
    if len(pairs):
        others = ", and so do others" if len(pairs) > 1 else ""
        unsized = any(row[2] is None for row in rows)
        raise InputError(
            f"custom_patches {pairs[0, 0]} and {pairs[0, 1]} overlap{others}. Move them apart or "
            + ("lower coverage." if unsized else "make them smaller."),
            "custom_patches",
        )
    return patches


def _does_not_fit(layout: Layout, fits: float) -> InputError:
    cures = [f"Use a coverage of at most {fits:g}"]
    if layout.distribution == "region":
        cures.append("raise region_fraction")
    if layout.distribution == "random":
        cures.append("choose the even distribution")
    if layout.size_spread > 1:
        cures.append("lower size_spread")
    what = "One patch does" if layout.N_p == 1 else f"{layout.N_p:,} patches do"
    return InputError(
        f"{what} not fit the {layout.distribution} distribution at coverage = "
        f"{layout.coverage:g}. {', or '.join(cures)}.",
        "coverage",
        fits,
    )


def _round_down(value: float, digits: int) -> float:
    scale = 10.0 ** (digits - 1 - math.floor(math.log10(value)))
    return math.floor(value * scale) / scale
