"""The Simulate view's components."""

from layouts.view import View

SIMULATE = View("simulate", "Do real random walks agree?", (), list)
