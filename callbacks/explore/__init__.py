"""The lanes of the Explore view."""

from callbacks.explore import exact, paper

LANES = (*paper.LANES, *exact.LANES)
