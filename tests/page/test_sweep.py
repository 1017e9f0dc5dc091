import json

import pytest
from numpy.testing import assert_allclose

from mcrx_core import RESULTS, Scenario, sweep
from mcrx_core.scenario import NUMBERS
from tests.lanes import alerts, ask, finish, layout, traces

PLOT = "sweep-plot"


def test_steps_add_up_to_the_apis_sweep(one_step_a_request):
    query = "result=peak&sweep=k_d&sweep_points=7&family=N_p&family_values=1,30&models=MTAR"
    drawn = traces(finish("sweep", query), PLOT)
    for N_p in (1, 30):
        trace = drawn[f"MTAR, N<sub>p</sub> = {N_p}"]
        assert len(trace["x"]) == 7 and trace["x"] == sorted(trace["x"])
        table = sweep(Scenario(N_p=N_p), "peak", models="MTAR", k_d=trace["x"])
        assert_allclose(trace["y"], table.peak)


def test_a_sweep_stops_resumes_and_restarts(one_step_a_request):
    first = ask("sweep", "sweep=k_d")
    assert first["more"] and first["progress"] == 1 / 80
    stopped = ask("sweep", "sweep=k_d", state=first["state"], command="stop")
    assert not stopped["more"] and "Go on" in json.dumps(stopped["props"]["sweep-notes"])
    assert not ask("sweep", "sweep=k_d", state=stopped["state"])["more"]
    assert ask("sweep", "sweep=k_d", state=stopped["state"], command="run")["progress"] == 2 / 80
    assert ask("sweep", "sweep=k_d&r_0=30", state=stopped["state"])["progress"] == 1 / 80


def test_gaps_have_reasons_and_doubtful_stretches_are_marked():
    reply = finish("sweep", "sweep=coverage&sweep_from=0.1&sweep_to=0.9&sweep_points=9&models=PTAR")
    drawn = traces(reply, PLOT)
    assert drawn["Impossible"]["x"] == [0.6, 0.7, 0.8, 0.9] and drawn["PTAR"]["y"][5:] == [None] * 4
    halo = drawn["Outside the theory's range"]
    assert [x for x, y in zip(halo["x"], halo["y"], strict=True) if y] == [0.3, 0.4, 0.5]
    assert "do not fit" in json.dumps(reply["props"]["sweep-notes"])


def test_a_heat_map_has_a_row_for_each_value_of_the_second_parameter():
    reply = finish("sweep", "sweep_plot=map&map_points=4&map_over=r_0&result=absorbed_limit")
    assert "Impossible" in traces(reply, PLOT)
    heat = reply["props"][PLOT]["figure"]["data"][0]
    table = sweep(Scenario(r_0=heat["y"][2]), "absorbed_limit", models="PTAR", N_p=heat["x"])
    assert heat["z"][0] == [None] * 4
    assert_allclose(heat["z"][2], table.absorbed_limit)
    assert layout(reply, PLOT)["meta"]["z"].endswith("(molecules)")


@pytest.mark.parametrize("name", NUMBERS)
def test_every_parameter_can_be_swept_and_can_make_a_family(name):
    result = list(RESULTS)[list(NUMBERS).index(name) % len(RESULTS)]
    swept = finish("sweep", f"sweep={name}&sweep_points=2&result={result}&sweep_to=&N_p=3")
    other = "k_d" if name != "k_d" else "k_f"
    family = finish("sweep", f"sweep={other}&sweep_points=2&family={name}")
    assert alerts(swept) == alerts(family) == [] and traces(swept, PLOT) and traces(family, PLOT)


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("sweep_from=5&sweep_to=5", "sweep_from"),
        ("sweep_to=1e9", "sweep_to"),
        ("sweep=k_d&sweep_scale=log", "sweep_from"),
        ("sweep_points=100000", "sweep_points"),
        ("family=N_p", "family"),
        ("family=k_d&family_values=1,x", "family_values"),
        ("family=k_d&family_values=1,2,3,4,5,6,7,8", "family_values"),
        ("sweep_plot=map&map_from=0", "map_from"),
    ],
)
def test_an_impossible_sweep_names_its_field(query, field):
    reply = ask("sweep", query, state={})
    assert reply["stale"] and len(alerts(reply)) == 1 and reply["notices"][0]["field"] == field


def test_a_parameter_that_does_not_apply_is_pointed_out():
    assert "no effect" in ask("sweep", "sweep=region_fraction")["notices"][0]["text"]
