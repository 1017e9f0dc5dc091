"""Lanes: the fast path from the page's settings to its figures. docs/code.md has an example."""

from callbacks.lanes.lane import Answer, Ask, Lane, always
from callbacks.lanes.settings import Settings
from callbacks.lanes.state import State, fingerprint

__all__ = ["Answer", "Ask", "Lane", "Settings", "State", "always", "fingerprint"]
