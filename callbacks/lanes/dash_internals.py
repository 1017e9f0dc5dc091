"""Connects the page and its lanes to Dash."""

from functools import partial
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html

from callbacks.registry import LANES
from layouts.page import page, settings_table
from mcrx_server.http import LINK_LIMIT
from mcrx_server.workload import dispatch


def connect(app: Dash) -> None:
    """Give `app` the page, a server callback for each lane, and the browser's own callbacks."""
    components = page()
    boxes = [getattr(p, "id", None) for p in components._traverse() if isinstance(p, dcc.Input)]
    settings = settings_table()
    for name, entry in settings.items():
        entry["box"] = name in boxes
    config = {
        "settings": settings,
        "lanes": [lane.describe() for lane in LANES],
        "linkLimit": LINK_LIMIT,
    }
    stores = [dcc.Store(id=f"{lane.name}-{end}") for lane in LANES for end in ("ask", "answer")]
    app.layout = html.Div([components, dcc.Store(id="config", data=config), *stores])

    def in_browser(function: str, *dependencies: Any, initial: bool = False) -> None:
        script = ClientsideFunction("mcrx", function)
        app.clientside_callback(script, *dependencies, prevent_initial_call=not initial)

    in_browser("start", Input("config", "data"), initial=True)
    uploads = {"upload": ALL, "max_bytes": ALL}
    in_browser("uploaded", Input(uploads, "contents"), State(uploads, "filename"))
    for lane in LANES:
        ask, answer = f"{lane.name}-ask", f"{lane.name}-answer"
        app.callback(Output(answer, "data"), Input(ask, "data"), prevent_initial_call=True)(
            partial(dispatch, lane)
        )
