"""The lanes of the Receptors view."""

from callbacks.receptors import compare, direction, edit, files

LANES = (*edit.LANES, *files.LANES, *compare.LANES, *direction.LANES)
