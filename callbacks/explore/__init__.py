"""The lanes of the Explore view."""

from callbacks.explore import later, paper

LANES = (*paper.LANES, *later.LANES)
