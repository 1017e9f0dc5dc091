"""The Receptors view's components."""

from layouts.view import View

RECEPTORS = View("receptors", "What does the layout change?", (), list)
