"""The lanes of the Receptors view."""

from typing import Any

from callbacks.lanes import Lane
from callbacks.receptors import compare, direction, edit, files

LANES: tuple[Lane[Any], ...] = (*edit.LANES, *files.LANES, *compare.LANES, *direction.LANES)
