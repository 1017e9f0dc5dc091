"""The Receptors view's components."""

from typing import Any

from dash import html

from layouts.components.view import View
from layouts.components.widgets import segments, when
from layouts.receptors import compare, direction, edit
from mcrx_core.basics.fields import Choice

TAB = Choice(
    name="receptor_tab",
    label="receptor study",
    help="Edit the patches, compare distributions, or turn the transmitter about the receiver.",
    options={"edit": "Edit", "compare": "Compare", "direction": "Direction"},
    default="edit",
)

_TABS = {
    "edit": (edit.tools, edit.body),
    "compare": (compare.tools, compare.body),
    "direction": (direction.tools, direction.body),
}


def _build() -> list[Any]:
    toolbars, bodies = [], []
    for name, (tools, body) in _TABS.items():
        shown = when({TAB.name: name})
        toolbars.append(html.Div(tools(), className="receptor-tools", **shown))
        bodies.append(html.Div(body(), id=f"receptors-{name}", className="receptor-tab", **shown))
    return [html.Div([segments(TAB, id=TAB.name), *toolbars], className="toolbar"), *bodies]


RECEPTORS = View(
    "receptors", "What does the layout change?", (TAB, compare.SEEDS, direction.MODEL), _build
)
