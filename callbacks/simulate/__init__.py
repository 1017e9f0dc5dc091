"""The lanes of the Simulate view."""

from typing import Any

from callbacks.lanes import Lane

LANES: tuple[Lane[Any], ...] = ()
