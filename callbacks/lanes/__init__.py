"""Lanes: the fast path from the page's settings to its figures."""

from callbacks.lanes.lane import Answer, Ask, Lane, Settings, State, always, fingerprint, refusal

__all__ = ["Answer", "Ask", "Lane", "Settings", "State", "always", "fingerprint", "refusal"]
