"""Asks a lane as the browser would, without a browser."""

import orjson
import plotly.graph_objects as go

from callbacks.registry import LANES
from mcrx_server.lane_route import encode

BY_NAME = {lane.name: lane for lane in LANES}


def ask(lane, query="", **request):
    """One reply, after its trip through JSON."""
    return orjson.loads(encode(BY_NAME[lane].serve({"query": query, **request})))


def finish(lane, query=""):
    """The last reply of a piece of work that goes in steps."""
    reply = ask(lane, query)
    while reply["more"]:
        reply = ask(lane, query, state=reply["state"])
    return reply


def alerts(reply):
    return [notice["text"] for notice in reply["notices"] if notice["level"] == "alert"]


def traces(reply, plot):
    """A plot's traces by name, once Plotly has found the figure valid."""
    figure = reply["props"][plot]["figure"]
    go.Figure(figure)
    return {trace["name"]: trace for trace in figure["data"] if "name" in trace}


def layout(reply, plot):
    return reply["props"][plot]["figure"]["layout"]
