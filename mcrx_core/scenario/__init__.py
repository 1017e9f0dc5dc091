"""The model's parameters, where they can be trusted, and how links and files store them."""

from mcrx_core.scenario.parameters import FIELDS, MAX_MOLECULES_PER_BIT, NUMBERS, Scenario

__all__ = ["FIELDS", "MAX_MOLECULES_PER_BIT", "NUMBERS", "Scenario"]
