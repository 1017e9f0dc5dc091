"""mcrx with what any Dash user would add: callbacks and a `dcc.Graph`."""

from dash import Input, Output, State, callback, clientside_callback, dcc, html

from app import create_app

app = create_app()
server = app.server
app.layout.children += [
    dcc.Graph(id="own-graph"),
    html.Button("Read", id="own-button"),
    *(html.P(id=f"own-{name}") for name in ("text", "query", "state", "clientside")),
]


@callback(
    Output("own-graph", "figure"),
    Output("own-text", "children"),
    Input("k_d", "value"),
    Input("r_0", "value"),
)
def plot(k_d, r_0):
    return {"data": [{"y": [float(k_d), float(r_0)]}]}, f"{k_d} and {r_0}"


@app.callback(Output("own-query", "children"), Input("query", "data"))
def echo(query):
    return query


@callback(Output("own-state", "children"), Input("own-button", "n_clicks"), State("N_p", "value"))
def read(clicks, N_p):
    return f"{clicks}: {N_p}"


clientside_callback(
    "k_d => `${k_d} /s`", Output("own-clientside", "children"), Input("k_d", "value")
)
