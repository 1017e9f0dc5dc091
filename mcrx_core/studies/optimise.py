"""Optimising a layout of one's own."""

from collections.abc import Iterable, Sequence

import numpy as np

from mcrx_core.basics import InputError
from mcrx_core.geometry import Patches, PatchRows, overlaps
from mcrx_core.geometry.placement import best_from_lattice, custom_shares
from mcrx_core.geometry.search import improved, least_pair_sum
from mcrx_core.scenario import FIELDS


def optimise_patches(
    rows: Iterable[Sequence[float | None]], coverage: float = FIELDS["coverage"].default
) -> PatchRows:
    """Move patches to maximise G_p without overlap, keeping their sizes and order.

    Args:
        rows: (θ, φ, share) for each patch, in radians and as a fraction of the surface. They may
            overlap.
        coverage: The fraction of the surface that all cover. Rows whose share is None divide what
            the others leave of it.
    Returns:
        Rows for `Scenario(custom_patches=...)`, unchanged if they could not be improved.
    Validity:
        The search starts from the given positions and from the even lattice, and is no worse than
        either. It finds a local optimum. An `InputError` is raised if it finds no fit.
    Source:
        It minimises the pair sum in Huang et al. (2022), Eq. (14).

    >>> (a, _, _), (b, _, _) = optimise_patches([(0.1, 0, 0.01), (0.6, 0, 0.02)])
    >>> round(a + b, 6)  # opposite each other
    3.141593
    """
    checked: PatchRows = FIELDS["custom_patches"].check(rows)
    if not checked:
        raise InputError("There are no patches to optimise. Add at least one.", "custom_patches")
    shares = custom_shares(checked, FIELDS["coverage"].check(coverage))
    if len(checked) == 1:
        return checked
    theta, phi = np.array([row[:2] for row in checked]).T
    given = Patches(theta, phi, shares)
    found = [] if len(overlaps(given)) else [given]
    if (total := float(shares.sum())) < 1:
        found += improved(given)
        if from_lattice := best_from_lattice(shares, total):
            found.append(from_lattice)
    if not found:
        raise InputError(
            f"No way was found to fit patches that cover {total:.3g} of the surface. Make them "
            "smaller, or delete some.",
            "custom_patches",
        )
    best = least_pair_sum(found)
    sizes = (row[2] for row in checked)
    return tuple(zip(best.theta.tolist(), best.phi.tolist(), sizes, strict=True))
