"""What the paper concludes from each figure, and every number in a caption or a lesson."""

import itertools

import numpy as np
import pytest

from layouts.learn.panel import SLOTS
from layouts.learn.studies import FOUR_SIZES, LAYOUTS, THIRTEEN
from mcrx_core import (
    MODELS,
    Scenario,
    average_ber,
    capacitance,
    channel,
    key_figures,
    released,
    sweep,
)
from tests.lanes import finish

T = np.linspace(0.05, 3, 60)


def curves(figure, panel=0):
    """The heights of a panel's curves, as drawn."""
    data = finish("figures", f"figure={figure}")["props"][SLOTS[panel]]["figure"]["data"]
    return [np.array(trace["y"]) for trace in data if "legendgroup" in trace]


def limit(s, model="PTAR"):
    return channel(s, model).absorbed_limit


def error(s):
    """The paper's error in the limit, in per cent."""
    return 100 * (limit(s) / limit(s.replace(solver="exact")) - 1)


def descending(rows):
    return all((upper > lower).all() for upper, lower in itertools.pairwise(rows))


def best_ber(model="PTAR", **values):
    return key_figures(Scenario(**values), model)["best_ber"]


def test_ga_coverage_helps_and_the_first_few_per_cent_count_most():
    for curve in curves("ga"):
        assert (np.diff(curve) > 0).all() and np.diff(curve).argmax() == 0


@pytest.mark.parametrize("N_p", [11, 81, 201])
def test_ga_many_patches_are_accurate_to_a_coverage_of_0_2_and_high_beyond(N_p):
    errors = [error(Scenario(N_p=N_p, coverage=a)) for a in (0.01, 0.1, 0.2, 0.35)]
    assert max(map(abs, errors[:3])) < 2 < errors[3]


@pytest.mark.parametrize("coverage", [0.05, 0.2, 0.35])
def test_ga_does_not_hold_that_one_patch_is_always_accurate(coverage):
    s = Scenario(N_p=1, coverage=coverage)
    assert 9 <= round(-error(s)) <= 13
    assert capacitance(s) == pytest.approx(capacitance(s.replace(solver="exact")), rel=0.04)


def test_term_more_patches_absorb_more_at_every_time():
    channels = [channel(Scenario(N_p=n), "PTAR") for n in range(11, 0, -1)]
    assert descending([c.hitting_rate(T) for c in channels])
    assert descending([c.absorbed(T) for c in channels])
    assert round(channels[0].absorbed_limit / channels[-1].absorbed_limit, 1) == 2.5


def test_increment_slows_and_grows_with_radius_and_with_slower_diffusion():
    by_radius, by_diffusion = curves("increment"), curves("increment", 1)
    counts = np.unique(np.round(np.linspace(1, 1000, 60)))
    for curve in by_radius + by_diffusion:
        slope = np.diff(curve) / np.diff(counts)
        assert (slope > 0).all() and (np.diff(slope) < 0).all()
    assert descending([c[1:] for c in by_radius[::-1]]) and descending(
        [c[1:] for c in by_diffusion]
    )


def test_frac2_even_beats_random_beats_region_beats_four():
    assert descending([channel(s, "PTAR").absorbed(T) for s in LAYOUTS])
    assert round(error(FOUR_SIZES)) == -4


def test_fcom_the_even_lattice_has_the_smallest_pair_sum():
    even, random, region = curves("fcom")
    assert (even < random).all() and (even < region).all()
    assert all((curve > 0).all() for curve in curves("fcom", 1) + curves("fcom", 2))


def test_fcom_does_not_hold_for_every_pair_of_patches():
    pairs = sweep(THIRTEEN.replace(N_p=2, distribution="random"), "delta_S", seed=range(400))
    assert 0.07 < (pairs.delta_S < 0).mean() < 0.14


@pytest.mark.parametrize("panel", [0, 1])
def test_df_the_mean_field_is_low_by_up_to_about_2_per_cent(panel):
    full, shortcut = np.array(curves("df", panel)).reshape(2, 2, -1).swapaxes(0, 1)
    gap = 1 - shortcut / full
    assert gap.min() > 0 and round(100 * gap.max()) == 2


def test_mf_receivers_rank_as_for_a_point_transmitter():
    channels = [channel(s, "MTAR") for s in (*LAYOUTS, THIRTEEN.replace(N_p=1))]
    assert descending([c.hitting_rate(T) for c in channels])
    assert descending([c.absorbed(T) for c in channels])


def test_ht_patches_lower_the_curve_and_more_of_them_win_some_back():
    receivers = [Scenario(N_p=81, coverage=0.15), Scenario(N_p=81), Scenario()]
    rates = [channel(s, "PTAR").hitting_rate(T[T < 2]) for s in receivers]
    assert descending([channel(Scenario(), "PTFR").hitting_rate(T[T < 2]), *rates])
    assert (
        channel(receivers[0], "PTAR").hitting_rate(T) < channel(Scenario(), "PTFR").hitting_rate(T)
    ).all()


def test_ht_fusion_lowers_delays_and_draws_out_the_peak():
    full, point, fusion = (channel(Scenario(), model) for model in MODELS)
    assert fusion.peak.rate < point.peak.rate < full.peak.rate
    assert fusion.peak.time > point.peak.time and fusion.fades_by(0.1) > point.fades_by(0.1)
    assert fusion.hitting_rate(3) > full.hitting_rate(3)


def test_ht_does_not_hold_that_patches_shorten_the_tail():
    shares = [round(100 * key_figures(Scenario(), m)["late_share"]) for m in ("PTAR", "PTFR")]
    assert shares == [38, 24]
    assert channel(Scenario(), "PTAR").fades_by(0.1) > channel(Scenario(), "PTFR").fades_by(0.1)


def test_aber_patches_win_only_at_low_thresholds():
    full, point = (average_ber(Scenario(), model, np.arange(101)) for model in ("PTFR", "PTAR"))
    assert (point[1:31] < full[1:31]).all() and (point[60:] > 100 * full[60:]).all()


def test_aber_the_ideal_model_wins_at_every_interval():
    assert descending(curves("aber", 1)[::-1])


def test_trust_many_small_patches_are_within_2_per_cent():
    table = sweep(Scenario(), "paper_error", N_p=[10, 12, 20, 45, 100], coverage=[0.01, 0.1, 0.2])
    assert table.paper_error.abs().max() < 2


def test_trust_without_degradation_only_the_error_at_high_coverage_stays():
    assert round(error(Scenario(N_p=1))) == -9 and abs(error(Scenario(N_p=1, k_d=0))) < 1
    assert error(Scenario(coverage=0.4, k_d=0)) > 2


def test_lesson_many():
    assert round(10 * capacitance(Scenario(N_p=1000))) == 87


def test_lesson_decay():
    assert round(best_ber(k_d=0), 2) == 0.23 and round(best_ber(k_d=3), 3) == 0.003
    assert best_ber(k_d=1.5) > best_ber(k_d=3) < best_ber(k_d=5)


def test_lesson_spread():
    assert round(1 - limit(THIRTEEN.replace(distribution="region")) / limit(THIRTEEN), 1) == 0.2
    assert 0 < limit(THIRTEEN.replace(distribution="optimised")) / limit(THIRTEEN) - 1 < 0.007


def test_lesson_fusion():
    s, t = Scenario(), np.linspace(0, 10, 2001)
    assert np.trapezoid(1 - released(s, t), t) == pytest.approx(0.46 + 0.06, abs=0.005)
    assert best_ber("MTAR", k_f=1000) > 0.9 * best_ber("MTAR") > 5 * best_ber("MTAR", D_v=100)
    assert limit(Scenario(k_f=1000, D_v=100), "MTAR") == pytest.approx(limit(s, "MTAR"))


def test_lesson_speed():
    assert best_ber("PTFR", T_b=0.6) < 0.001 < best_ber("MTAR", T_b=1.6)
