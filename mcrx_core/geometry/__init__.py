"""Where the patches are on the sphere, and how they compete for molecules.

patches            spherical caps, and whether they overlap
receiver           the one value that describes the surface to the solvers and the simulator
patch_rows         the `custom_patches` setting
placement          from a distribution's settings to patches
random_placement   random layouts, reproducible from a seed
pair_sum           the sum S, which holds all that positions add to the capacitance
search             the search for the layout with the least S
relaxation         the gradient descent that the search uses
editing            a layout while it is being edited
projection         the sphere as a flat map
"""

# mypy: implicit-reexport
# ruff: noqa: F401
from mcrx_core.geometry.patch_rows import MAX_PATCHES, MIN_SHARE, PatchRows, Rows
from mcrx_core.geometry.patches import Patches, angles, chord, overlaps, unit_vectors
from mcrx_core.geometry.placement import Layout, check_fit, custom_shares, fibonacci, place
from mcrx_core.geometry.receiver import Receiver, takes_layout
