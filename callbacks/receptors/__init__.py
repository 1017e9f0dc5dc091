"""The lanes of the Receptors view."""

from typing import Any

from callbacks.lanes import Lane

LANES: tuple[Lane[Any], ...] = ()
