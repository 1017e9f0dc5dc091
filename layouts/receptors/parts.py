"""Pieces that the three tabs of Receptors share."""

from collections.abc import Mapping
from typing import Any

from dash import html

from layouts.figures import plot_card
from layouts.receptors.maps import FRAME
from layouts.text import number, rich
from layouts.widgets import attributes


def map_card(name: str, title: Any, keys: str, **parts: Any) -> html.Section:
    """A map under a layer, `name`-layer, that takes the pointer and the `keys` described."""
    card = plot_card(name, title, **parts)
    layer = html.Div(
        id=f"{name}-layer",
        className="map-layer",
        tabIndex=0,
        role="application",
        **attributes(aria_label=keys, data_frame=" ".join(map(str, FRAME))),
    )
    plot = next(part for part in card._traverse() if getattr(part, "className", "") == "plot")
    plot.children = [plot.children, layer]
    return card


def csv_from(card: html.Section, command: str) -> html.Section:
    """The card, with its CSV coming from a command instead of the figure."""
    for part in card._traverse():
        if getattr(part, "data-save", "") == "csv":
            delattr(part, "data-save")
            setattr(part, "data-command", command)
    return card


def facts(prefix: str, names: Mapping[str, str], **props: Any) -> html.Dl:
    """Labelled figures, whose values have the ids `prefix`-key."""
    pairs = [html.Div([html.Dt(rich(v)), html.Dd(id=f"{prefix}-{k}")]) for k, v in names.items()]
    return html.Dl(pairs, **props)


def change(gain: float, digits: int = 3) -> str:
    """A relative change with its sign, such as “+0.136 %”."""
    if gain != gain:
        return "–"
    return f"{'+' if gain > 0 else ''}{number(100 * gain, digits)} %"
