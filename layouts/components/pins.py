"""The row of pinned scenarios."""

from collections.abc import Mapping

from dash import html

from layouts.components.text import differences, rich
from layouts.components.widgets import attributes, command_button, icon, set_button
from layouts.plotting.figures import FAMILY_SYMBOLS
from mcrx_core import Scenario

_GLYPHS = {"circle": "○", "square": "□", "diamond": "◇", "triangle-up": "△"}


def pin_labels(current: Scenario, pins: Mapping[int, Scenario]) -> dict[int | None, str]:
    """What sets each scenario apart, by slot; the current one is under None."""
    own, *others = differences([current, *pins.values()])
    labels = zip(pins, others, strict=True)
    return {None: own} | {slot: label or "same as now" for slot, label in labels}


def pin_row(labels: Mapping[int | None, str]) -> list[html.Span]:
    """A chip for each pin: its label brings the scenario back, and its cross unpins it."""
    return [
        html.Span(
            [
                command_button(
                    [f"{_GLYPHS[FAMILY_SYMBOLS[slot]]} ", *rich(label)],
                    "actions:restore",
                    slot,
                    title="Swap with the current scenario",
                ),
                set_button(
                    icon("close"),
                    {f"pin{slot + 1}": None},
                    **attributes(aria_label=f"Unpin {label}"),
                ),
            ],
            className="pin",
        )
        for slot, label in labels.items()
        if slot is not None
    ]
