import pytest

from layouts.components.text import error_rate as written
from mcrx_core import MODELS, Scenario, error_rate
from tests.lanes import BY_NAME, ask, layout, traces

FEEDBACK = "MTAR, decision feedback"


@pytest.mark.parametrize(
    ("detector", "label"), [("feedback", "decision feedback"), ("known_history", "known history")]
)
def test_a_detector_is_drawn_beside_the_curve_and_listed(detector, label):
    reply = ask("explore", f"detector={detector}&T_b=1&noise_rate=2&pin1=%3FN_p%3D40")
    drawn = traces(reply, "ber")
    for model in MODELS:
        rate = error_rate(Scenario(T_b=1, noise_rate=2), model, detector)
        levels = [t["y"] for name, t in drawn.items() if name.startswith(model) and label in name]
        assert {*levels[0]} == {rate}
        assert reply["texts"][f"{model}-best_ber"] == written(rate)
        assert reply["texts"][f"{model}-best_threshold"] == "varies"
    pinned = error_rate(Scenario(N_p=40), "PTAR", detector)
    assert reply["texts"]["pin1-best_ber"] == written(pinned)


def test_the_axis_reaches_down_to_the_detector():
    reply = ask("explore", "detector=feedback&models=MTAR&T_b=1&N_v=1000")
    level = traces(reply, "ber")[FEEDBACK]["y"][0]
    assert 10 ** layout(reply, "ber")["yaxis"]["range"][0] < level
    assert level < min(traces(reply, "ber")["MTAR"]["y"]) / 10


def test_long_sequences_do_not_hold_up_the_slider():
    query = "detector=feedback&models=MTAR&Q=12"
    first = ask("explore", query)
    assert first["texts"]["MTAR-best_ber"] == "…"
    assert FEEDBACK not in traces(first, "ber")
    assert BY_NAME["rates"].heavy({"query": query})
    later = ask("rates", query, state=first["state"])
    rate = error_rate(Scenario(Q=12), "MTAR", "feedback")
    assert traces(later, "ber")[FEEDBACK]["y"][0] == rate

    assert BY_NAME["rates"].heavy({"query": "detector=feedback&pin1=%3FQ%3D12"})
    assert not BY_NAME["rates"].heavy({"query": "detector=feedback"})
    assert ask("rates", "detector=feedback", state=first["state"])["props"] == {}


def test_the_exact_solution_gets_the_detector_too():
    query = "detector=feedback&models=MTAR&solver=exact"
    reply = ask("exact", query, state=ask("explore", query)["state"])
    rate = error_rate(Scenario(solver="exact"), "MTAR", "feedback")
    assert reply["texts"]["MTAR-exact-best_ber"] == written(rate)


def test_a_detector_without_a_formula_leads_to_the_simulation():
    reply = ask("explore", "detector=sequence")
    assert reply["texts"]["PTAR-best_ber"] == "–"
    [notice] = reply["notices"]
    assert notice["changes"] == {"view": "simulate", "simulate_tab": "errors"}
