"""What callbacks/lanes/dash_internals.py assumes of Dash, on an app with nothing else in it."""

import re

import pytest
from dash import ALL, Dash, Input, Output, State, callback, dcc, html

from callbacks.lanes import dash_internals as internals

ASK = {"id": "echo-ask", "property": "data", "value": 7}
CALL = {
    "output": "echo-answer.data",
    "outputs": {"id": "echo-answer", "property": "data"},
    "inputs": [ASK],
}


@pytest.fixture
def bare(tmp_path):
    (tmp_path / "main.mjs").touch()
    (tmp_path / "part").mkdir()
    (tmp_path / "part/hidden.mjs").touch()
    app = Dash(__name__, assets_folder=str(tmp_path), assets_path_ignore=["^part$"])
    internals.connect(app, html.Div(dcc.Input(id="box")))
    app.callback(Output("echo-answer", "data"), Input("echo-ask", "data"))(lambda value: [value])
    return app


def get(app, path):
    return app.server.test_client().get(path)


def test_a_callback_is_posted_to_this_path_and_answers_in_this_shape(bare):
    reply = bare.server.test_client().post(internals.CALLBACK_PATH, json=CALL)
    assert reply.json["response"] == {"echo-answer": {"data": [7]}}


def test_plotly_js_is_served_at_this_path(bare):
    assert b"plotly.js v" in get(bare, internals.PLOTLY_PATH).data[:100]


def test_the_layout_and_the_dependencies_are_served_at_fixed_paths(bare):
    paths = [path for path in internals.FIXED_PATHS if not path.endswith("/")]
    assert [get(bare, path).mimetype for path in paths] == ["application/json"] * 2


def test_every_script_has_a_fixed_path_with_a_fingerprint_or_the_argument_m(bare):
    internals.restamp_assets(bare, str.upper)
    scripts = re.findall(r'src="([^"?]+)\??([^"]*)', get(bare, "/").text)
    assert len(scripts) > 3
    for path, argument in scripts:
        plain, has_version = internals.versioned(path)
        assert (has_version or argument == "m=MAIN.MJS") and path.startswith(internals.FIXED_PATHS)
        assert not internals.versioned(plain)[1] and get(bare, plain).status_code == 200


def test_an_mjs_asset_is_loaded_as_a_module_unless_its_folder_is_ignored(bare):
    page = get(bare, "/").text
    [tag] = re.findall(r"<script[^>]*\.mjs[^>]*>", page)
    assert "main.mjs" in tag and 'type="module"' in tag
    assert get(bare, "/assets/part/hidden.mjs").mimetype.endswith("/javascript")


def test_traverse_reaches_nested_components():
    page = html.Div([html.P([dcc.Input(id="deep")]), dcc.Input(id="near"), html.P(id="other")])
    assert internals.text_boxes(page) == {"deep", "near"}


def test_the_callback_map_lists_inputs_and_states_and_global_callbacks_after_a_request(bare):
    callback(Output("box", "title"), Input("query", "data"), State("box", "value"))(max)
    get(bare, "/")
    listened = internals.browser_config(bare)["listened"]
    assert listened == ["box.value", "echo-ask.data", "query.data"]


def test_the_callback_map_tells_server_callbacks_from_clientside_ones(bare):
    [clientside] = bare.callback_map.keys() - {CALL["output"]}
    assert internals.is_callback(bare, CALL)
    assert not internals.is_callback(bare, CALL | {"output": clientside})


def test_a_call_may_have_wildcards_and_no_output(bare):
    before = set(bare.callback_map)
    bare.callback(Input({"row": ALL}, "value"))(lambda _: None)
    [output] = bare.callback_map.keys() - before
    call = {"output": output, "inputs": [[{"id": {"row": 1}, "property": "value"}]]}
    assert internals.is_callback(bare, call)
    assert bare.server.test_client().post(internals.CALLBACK_PATH, json=call).status_code < 300


@pytest.mark.parametrize(
    "change",
    [{"inputs": []}, {"inputs": [ASK, ASK]}, {"inputs": [1]}, {"state": [ASK]}, {"outputs": 1}],
)
def test_a_call_has_as_many_inputs_and_states_as_its_callback(bare, change):
    assert not internals.is_callback(bare, CALL | change)
