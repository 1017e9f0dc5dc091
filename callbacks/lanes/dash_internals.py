"""All that the server assumes about Dash's internals.

Each assumption has a test in tests/page/test_dash_internals.py. The browser's counterpart is
assets/shared/internals.mjs.
"""

from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, dcc, html
from dash.fingerprint import check_fingerprint

CALLBACK_PATH = "/_dash-update-component"
PLOTLY_PATH = "/_dash-component-suites/plotly/package_data/plotly.min.js"
#: How the paths start whose responses are the same for as long as the server runs.
FIXED_PATHS = ("/_dash-component-suites/", "/assets/", "/_dash-layout", "/_dash-dependencies")


def connect(app: Dash, page: html.Div) -> None:
    """Give `app` the page, and let the page's scripts start it."""
    app.layout = html.Div([page, dcc.Store(id="query", data="")], id="root")
    # A module runs late. So assets/main.mjs starts Dash, which could otherwise call it too soon.
    app.renderer = "(window.dash_clientside ??= {}).mcrx = {render: (h) => new DashRenderer(h)};"
    app.clientside_callback(ClientsideFunction("mcrx", "rendered"), Input("root", "id"))


def text_boxes(page: html.Div) -> set[str]:
    """The ids of the page's `dcc.Input`s."""
    return {getattr(part, "id", "") for part in page._traverse() if isinstance(part, dcc.Input)}


def browser_config(app: Dash) -> dict[str, Any]:
    """Plotly's address, and each "id.property" that a callback reads.

    Dash collects the callbacks of the global decorator at its first request, so ask after that.
    """
    read = (end for entry in app.callback_map.values() for end in entry["inputs"] + entry["state"])
    listened = sorted({f"{end['id']}.{end['property']}" for end in read} - {"root.id"})
    return {"plotly": app.get_relative_path(PLOTLY_PATH), "listened": listened}


def is_callback(app: Dash, body: object) -> bool:
    """Whether a request's body has the shape of a call to one of the app's server callbacks."""
    if not isinstance(body, dict) or not isinstance(body.get("output"), str):
        return False
    entry = app.callback_map.get(body["output"], {})
    if "callback" not in entry:
        return False
    read = {key: body.get(key, []) for key in ("inputs", "state")}
    return (
        all(isinstance(ends, list) and len(ends) == len(entry[key]) for key, ends in read.items())
        and _properties(list(read.values()))
        and (entry["no_output"] or _properties(body.get("outputs")))
    )


def _properties(ends: object) -> bool:
    """Whether this names a component's property, or is a list of such, as wildcards give."""
    match ends:
        case {"id": str() | dict(), "property": str()}:
            return True
    return isinstance(ends, list) and all(map(_properties, ends))


def versioned(path: str, query: Mapping[str, str]) -> tuple[str, bool]:
    """A file's path without its version, and whether the request named a version."""
    plain, fingerprinted = check_fingerprint(path)
    return plain, fingerprinted or "m" in query
