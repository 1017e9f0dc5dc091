"""The Dash app: the page, its callbacks and what surrounds each request."""

import os
from pathlib import Path

from dash import Dash
from flask import Flask
from threadpoolctl import threadpool_limits

from callbacks.lanes.dash_internals import connect
from layouts import page
from mcrx_server import http

ASSETS = Path(page.__file__).parents[1] / "assets"


def create_app(prefix: str = "/", password: str = "") -> Dash:
    """The dashboard, under the sub-path `prefix`, and guarded by `password` if there is one."""
    prefix = http.clean_prefix(prefix)
    dash = Dash(
        __name__,
        title="mcrx: molecular communication",
        update_title="",
        index_string=page.index_page((ASSETS / "logo.svg").read_text()),
        assets_folder=str(ASSETS),
        requests_pathname_prefix=prefix,
        routes_pathname_prefix="/",
        health_endpoint=http.HEALTH_PATH.lstrip("/"),
        enable_mcp=False,
    )
    connect(dash)
    http.equip(dash, prefix, password)
    return dash


# The matrices are small and the workers many, so BLAS threads would only fight them.
threadpool_limits(1)

app = create_app(os.environ.get("MCRX_PREFIX", "/"), os.environ.get("MCRX_PASSWORD", ""))
server: Flask = app.server
