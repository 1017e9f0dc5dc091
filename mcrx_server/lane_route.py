"""The address at which lanes are asked: a JSON request is posted, and a JSON reply comes back."""

import time
from collections.abc import Iterable
from typing import Any

import orjson
from flask import Flask, Response, request

from callbacks.lanes import Lane
from mcrx_server.workload import dispatch

#: A lane's name follows this.
LANE_PATH = "/_lane/"


def add_lanes(server: Flask, lanes: Iterable[Lane]) -> None:
    by_name = {lane.name: lane for lane in lanes}

    @server.post(f"{LANE_PATH}<name>")
    def answer(name: str) -> Response:
        # Another site's page cannot post this type without leave, which is never given.
        if name not in by_name or request.mimetype != "application/json":
            text = "This is not a request that mcrx knows. Reload the page."
            return Response(text, 400, mimetype="text/plain")
        body = request.get_data()
        start = time.perf_counter()  # only now, since a slow upload is the link's doing
        try:
            message = orjson.loads(body)
        except orjson.JSONDecodeError:
            message = None  # which the lane refuses in words
        reply = encode(dispatch(by_name[name], message))
        # From this the page tells a slow link from a slow server.
        timing = {"Server-Timing": f"app;dur={1e3 * (time.perf_counter() - start):.1f}"}
        return Response(reply, headers=timing, content_type="application/json")


def encode(reply: object) -> bytes:
    """JSON, in which NaN and the infinities are null."""
    return orjson.dumps(reply, _plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)


def _plain(value: Any) -> Any:
    """What orjson does not know: Dash's components, Plotly's figures, and unusual arrays."""
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else value.tolist()
