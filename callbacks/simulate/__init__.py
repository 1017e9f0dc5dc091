"""The lanes of the Simulate view."""

from callbacks.simulate import errors, message, molecules

LANES = (*molecules.LANES, *message.LANES, *errors.LANES)
