"""The whole page, and the table of every setting that it keeps in the link."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from dash import html

from layouts.components.options import SHARED_OPTIONS
from layouts.components.text import sentence
from layouts.components.widgets import attributes, slider_stops, when
from layouts.explore.panel import EXPLORE
from layouts.learn.lessons import lesson_banners
from layouts.learn.panel import LEARN
from layouts.receptors.panel import RECEPTORS
from layouts.shell.header import header
from layouts.shell.sidebar import sidebar
from layouts.simulate.panel import SIMULATE
from layouts.sweep.panel import SWEEP
from mcrx_core import FIELDS
from mcrx_core.basics.fields import Choice, Field, Number

VIEWS = (EXPLORE, SWEEP, RECEPTORS, SIMULATE, LEARN)

_VIEW = Choice(
    name="view",
    label="view",
    help="The tab that is open.",
    options={view.name: view.question for view in VIEWS},
    default="explore",
)

#: Every setting that is not the scenario's.
OPTIONS: Mapping[str, Field] = {
    field.name: field
    for field in (_VIEW, *SHARED_OPTIONS, *(f for view in VIEWS for f in view.options))
}

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,{%logo%}"></head>
<body>
<noscript>mcrx needs JavaScript. Turn it on and reload the page.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def index_page(logo: str) -> str:
    """The HTML around the components.

    The icon is inline, because a browser would fetch it again at every change of the address.
    """
    return _INDEX.replace("{%logo%}", quote(logo))


def page() -> html.Div:
    views = [
        html.Div(
            view.build(), id=f"{view.name}-view", className="view", **when({"view": view.name})
        )
        for view in VIEWS
    ]
    stale = html.P("Out of date", id="stale-badge", **attributes(aria_hidden="true"))
    return html.Div(
        [
            header(VIEWS),
            sidebar(),
            html.Main([*lesson_banners(), *views, stale, html.Div(id="toast", role="status")]),
        ],
        id="page",
    )


def settings_table() -> dict[str, dict[str, Any]]:
    """What the browser needs to keep each control and the link in step."""
    return {name: _describe(field) for name, field in {**FIELDS, **OPTIONS}.items()}


def _describe(field: Field) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "default": field.text(field.default),
        "label": sentence(field.label),
        "unit": field.unit,
    }
    if isinstance(field, Number) and field.slider:
        entry["stops"] = slider_stops(field)
    if isinstance(field, Choice):
        entry["words"] = list(field.options)
    return entry
