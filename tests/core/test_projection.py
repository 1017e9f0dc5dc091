"""The equal-area map, and layouts while they are edited."""

import math

import numpy as np
import pytest

from mcrx_core import Patches, Scenario, capacitance
from mcrx_core.geometry.editing import Draft, overlap_partners
from mcrx_core.geometry.patches import largest_coverage, overlaps, unit_vectors
from mcrx_core.geometry.projection import cap_polygons, cap_rims, project, raster, unproject


def cap(theta, phi, share):
    return Patches(np.array([theta]), np.array([phi]), np.array([share]))


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_unproject_inverts_project():
    theta, phi = np.meshgrid(np.linspace(0.01, 3.13, 50), np.linspace(-3.14, 3.14, 50))
    back = unproject(*np.moveaxis(project(theta, phi), -1, 0))
    assert np.abs(np.array(back) - [theta, phi]).max() < 1e-5


@pytest.mark.parametrize("share", [1e-5, 0.004, 0.05, 0.5, 0.95])
@pytest.mark.parametrize("phi", [0, 1, math.pi, 3.2, -20])
@pytest.mark.parametrize("theta", [0, 0.1, 1, math.pi / 2, 3, math.pi])
def test_a_cap_takes_its_share_of_the_map_across_the_edge_and_over_a_pole(theta, phi, share):
    drawn = sum(area(polygon) for _, polygon in cap_polygons(cap(theta, phi, share)))
    assert drawn / (2 * math.pi) == pytest.approx(share, rel=0.01)


def test_a_rim_keeps_its_distance_and_never_jumps_across_the_map():
    patch = cap(1.2, 3.0, 0.05)
    lines = cap_rims(patch)
    assert len(lines) == 3
    assert max(np.abs(np.diff(line[:, 0])).max() for line in lines) < 0.1
    points = unit_vectors(*unproject(*np.vstack(lines).T))
    assert np.arccos(points @ patch.centres[0]) == pytest.approx(patch.half_angle[0], abs=1e-5)


def test_the_pixels_of_a_field_average_to_its_mean_over_the_sphere():
    theta, phi = np.linspace(0, math.pi, 91), np.linspace(0, 2 * math.pi, 181)
    east = unit_vectors(theta[:, None], phi)[..., 1]
    x, _, z = raster(theta, phi, east**2 + east, 100)
    assert np.nanmean(z) == pytest.approx(1 / 3, abs=2e-3)
    assert x[np.nanargmax(z[50])] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("spread", [1, 7])
def test_a_draft_in_short_numbers_keeps_the_capacitance(spread):
    s = Scenario(N_p=40, distribution="random", size_spread=spread)
    short = Scenario(custom_patches=Draft.of(s.patches, s.coverage).rows)
    assert max(len(repr(x)) for row in short.custom_patches for x in row) <= 10
    assert capacitance(short) == pytest.approx(capacitance(s), rel=1e-5)


@pytest.mark.parametrize("count", [3, 11, 50])
def test_rounding_never_makes_touching_patches_overlap(count):
    limit = largest_coverage(Scenario(N_p=count).patches.centres, np.ones(count))
    draft = Draft.of(Scenario(N_p=count, coverage=limit).patches, limit)
    sized = tuple((theta, phi, draft.free_share()) for theta, phi, _ in draft.rows)
    assert not len(overlaps(draft.patches()))
    assert not len(overlaps(Draft(sized, limit).patches()))


def test_a_new_patch_goes_into_the_gap_and_the_others_keep_their_size():
    rows = Draft(((0.0, 0.0, None),), 0.1).with_another().rows
    assert rows[0] == (0, 0, 0.1)
    assert rows[1][::2] == pytest.approx((math.pi, 0.1), abs=0.04)
    with pytest.raises(ValueError, match="10,000 patches are the most"):
        Draft(((1.0, 1.0, None),) * 10_000, 0.1).with_another()


def test_every_patch_under_a_large_one_is_marked():
    small = Draft.of(Scenario(N_p=200, coverage=0.001).patches, 0.001).rows
    patches = Draft(((0.0, 0.0, 0.25), *small), 0.251).patches()
    under = np.flatnonzero(patches.theta < patches.half_angle[0] + patches.half_angle[1])
    assert len(under) > 40
    assert list(overlap_partners(patches)) == under.tolist()
