"""The yardstick: a Dash app that redraws Explore's plots and computes nothing."""

import json
import os
from pathlib import Path

from dash import Dash, Input, Output, dcc, html

from callbacks.explore.paper import LANES

PLOTS = ("sphere", "rate", "absorbed", "ber")
# Which plots each slider redraws, and the two sets of figures that it alternates between.
SLIDERS = {"k_d": PLOTS[1:], "N_p": PLOTS}
VALUES = {"k_d": (0.8, 0.9), "N_p": (11, 12)}


def _figures(query):
    """As the server sends them, or as a browser drew them if `DRAWN_FIGURES` names a file."""
    if path := os.environ.get("DRAWN_FIGURES"):
        return json.loads(Path(path).read_text())[query]
    props = LANES[0].serve({"query": query})["props"]
    return {plot: props[plot]["figure"] for plot in PLOTS}


app = Dash(__name__, health_endpoint="healthz", assets_folder=str(Path(__file__).parent / "none"))
server = app.server
_graphs = [
    dcc.Graph(
        id=plot,
        figure=figure,
        config={"displayModeBar": False},
        style={"width": 380 if plot == "sphere" else 548, "height": 286, "float": "left"},
    )
    for plot, figure in _figures("N_p=11").items()
]
_sliders = [
    dcc.Slider(0, 100, 1, value=8, id=f"{name}-slider", updatemode="drag") for name in SLIDERS
]
app.layout = html.Div(_sliders + _graphs)

for _name, _plots in SLIDERS.items():
    _ready = [[_figures(f"{_name}={value}")[plot] for plot in _plots] for value in VALUES[_name]]
    app.callback(
        [Output(plot, "figure", allow_duplicate=True) for plot in _plots],
        Input(f"{_name}-slider", "value"),
        prevent_initial_call=True,
    )(lambda value, ready=_ready: ready[value % 2])
