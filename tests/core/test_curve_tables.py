"""The tidy tables and links that a notebook uses."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mcrx_core import (
    InputError,
    Scenario,
    average_ber,
    channel,
    from_query,
    send_message,
    tally_errors,
    tally_hits,
    threshold_table,
    time_table,
)

S = Scenario(N_p=3, N_v=100)


def test_each_row_is_the_value_of_its_scenario_and_model():
    named = {"paper": S, "exact": S.replace(solver="exact")}
    curves = time_table(named, ["PTAR", "MTAR"], t_min=0.1, t_max=3).groupby(["scenario", "model"])
    assert len(curves) == 4
    for (name, model), rows in curves:
        c, released = channel(named[name], model), {"PTAR": 1000, "MTAR": 500}[model]
        assert_allclose(rows.t.iloc[[0, -1]], [0.1, 3])
        assert_allclose(rows.rate, released * c.hitting_rate(rows.t))
        assert_allclose(rows.absorbed, released * c.absorbed(rows.t))
    for model, rows in threshold_table(S).groupby("model"):
        assert_allclose(rows.ber, average_ber(S, model, rows.threshold))


@pytest.mark.parametrize("model", ["PTFR", "MTAR"])
@pytest.mark.parametrize(("t_min", "t_max"), [(0, 3), (0, 0.1), (0, 500), (1e-3, 1e3), (0.7, 0.8)])
def test_the_times_rise_and_are_close_enough_to_join_with_lines(model, t_min, t_max):
    rows, c = time_table(S, model, t_min=t_min, t_max=t_max), channel(S, model)
    t, rate = rows.t.to_numpy(), rows.rate.to_numpy()
    assert (np.diff(t) > 0).all() and t[-1] == t_max
    assert (c.peak.time in t) == (t_min < c.peak.time < t_max)
    middles, released = (t[1:] + t[:-1]) / 2, {"PTFR": 1000, "MTAR": 500}[model]
    joined = np.interp(middles, t, rate)
    assert_allclose(joined, released * c.hitting_rate(middles), atol=rate.max() / 100)


def test_times_from_zero_are_round_but_for_the_peak():
    t = time_table(S, "PTAR", t_max=3).t
    assert [x for x in t if x != float(f"{x:.4g}")] == [channel(S, "PTAR").peak.time]


@pytest.mark.parametrize("table", [time_table, threshold_table])
def test_an_impossible_model_is_left_out_aloud(table):
    with pytest.warns(UserWarning, match="MTAR is left out.*touches"):
        assert set(table(S.replace(r_T=12)).model) == {"PTFR", "PTAR"}
    with pytest.raises(InputError, match="touches"):
        table(S.replace(r_T=12), "MTAR")


def test_a_detector_without_thresholds_has_none_in_the_table():
    message = send_message(S, "PTFR", "A", detector="sequence")
    table = message.to_frame()
    assert table.threshold.isna().all() and table.received.tolist() == message.decode().bits


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: time_table([S, S]), "scenario"),
        (lambda: time_table({}), "scenario"),
        (lambda: time_table(S, []), "models"),
        (lambda: time_table(S, None), "models"),
        (lambda: time_table(S, "ptra"), "models"),
        (lambda: time_table(S, t_max=0), "t_max"),
        (lambda: time_table(S, t_min=3, t_max=2), "t_min"),
        (lambda: threshold_table(S, highest=float("nan")), "highest"),
        (lambda: tally_hits(S, "PTAR", molecules=0), "molecules"),
        (lambda: tally_hits(S, "PTAR", seed=-1), "seed"),
        (lambda: tally_errors(S, "PTAR", "guess"), "method"),
        (lambda: tally_errors(S, "PTAR", detector="known_history"), "detector"),
        (lambda: S.link("example.org"), "base_url"),
        (lambda: S.link("http://[x"), "base_url"),
    ],
)
def test_bad_input_names_its_argument(call, field):
    with pytest.raises(InputError) as refusal:
        call()
    assert refusal.value.field == field


def test_a_link_opens_the_scenario():
    s = Scenario(custom_patches=[(1, 2, 0.01), (2, 1, None)], reactivity=30)
    assert from_query(s.link()) == s
    assert S.link("https://example.org/mcrx?k_d=0#top") == "https://example.org/mcrx/?N_p=3&N_v=100"
    assert Scenario().link() == "http://127.0.0.1:8050/"


def test_a_layout_too_large_for_a_link_is_sent_to_a_file():
    p = Scenario(N_p=500).patches
    with pytest.raises(InputError, match="to_json"):
        Scenario(custom_patches=list(zip(p.theta, p.phi, p.share, strict=True))).link()
