"""The lanes of the Simulate view."""

from typing import Any

from callbacks.lanes import Lane
from callbacks.simulate import errors, message, molecules

LANES: tuple[Lane[Any], ...] = (*molecules.LANES, *message.LANES, *errors.LANES)
