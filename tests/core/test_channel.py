import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, simpson

from mcrx_core import (
    MODELS,
    Scenario,
    capacitance,
    channel,
    effective_rate,
    release_rate,
    released,
    shell_channel,
)
from tests.cases import drawn, reference
from tests.printed import Printed

TIMES = [0.05, 0.2, 0.7, 2.0, 5.0]
MODERATE = [Scenario(), Scenario(N_p=1, k_d=0.1, k_f=3), Scenario(r_0=30, r_T=8, k_d=4, D_v=20)]


@pytest.mark.parametrize("case", reference("channel"))
def test_reference_values(case):
    s = Scenario(**case["scenario"])
    assert capacitance(s) == pytest.approx(case["capacitance"], rel=1e-12)
    assert effective_rate(s) == pytest.approx(case["w_e"], rel=1e-12)
    for model, expected in case["models"].items():
        c = channel(s, model)
        # Relative to each value, which is stricter than relative to the peak.
        assert_allclose(c.hitting_rate(case["t"]), expected["hitting_rate"], rtol=1e-8)
        assert_allclose(c.absorbed(case["t"]), expected["absorbed"], rtol=1e-10)
        assert c.absorbed_limit == pytest.approx(expected["absorbed_limit"], rel=1e-12)


@pytest.mark.parametrize("seed", [seed for seed in range(40) if seed % 4])
def test_printed_closed_forms_in_high_precision(seed):
    s = drawn(seed)
    with mpmath.workdps(400):
        paper = Printed(s, effective_rate(s), mpmath)
        point, full, shell = channel(s, "PTAR"), channel(s, "PTFR"), shell_channel(s)
        for ours, printed, c in [
            (full.hitting_rate, paper.h_full, full),
            (point.hitting_rate, paper.h_u, point),
            (point.absorbed, paper.H_u, point),
            (shell.hitting_rate, paper.h_s, shell),
            (shell.absorbed, paper.H_s, shell),
        ]:
            t = c.peak.time * np.array([0.4, 1, 2.5])
            assert_allclose(ours(t), [float(printed(mpmath.mpf(x))) for x in t], rtol=1e-9)
        assert_allclose(point.absorbed_limit, float(paper.H_u_limit()), rtol=1e-11)
        assert_allclose(channel(s, "MTAR").absorbed_limit, float(paper.H_mf_limit()), rtol=1e-11)


@pytest.mark.parametrize("s", MODERATE)
def test_printed_series(s):
    paper = Printed(s, effective_rate(s))
    modes = paper.modes(60)
    c = channel(s, "MTAR")
    assert_allclose(release_rate(s, TIMES), [paper.f_r(t, modes) for t in TIMES], atol=1e-10)
    series = [paper.h_mf(t, modes) for t in TIMES]
    assert_allclose(c.hitting_rate(TIMES), series, atol=1e-7 * c.peak.rate)


@pytest.mark.parametrize("seed", range(24))
def test_fusion_is_the_release_convolved_with_the_shell(seed):
    s = drawn(seed)
    c, shell = channel(s, "MTAR"), shell_channel(s)
    for t in c.peak.time * np.array([0.6, 1, 3]):
        x = np.linspace(-25, 25, 4001)  # crowds the nodes towards both ends
        u, rest = t / (1 + np.exp(-x)), t / (1 + np.exp(x))
        integrand = release_rate(s, u) * shell.hitting_rate(rest) * u * rest / t
        assert_allclose(c.hitting_rate(t), np.trapezoid(integrand, x), rtol=1e-8)


def test_strong_degradation_keeps_its_digits():
    s = Scenario(r_R=1, r_0=100, D_sigma=1, k_d=10)
    t = np.linspace(10, 25, 16)
    assert channel(s, "PTFR").absorbed_limit < 1e-130
    assert_allclose(channel(s, "PTFR").hitting_rate(t), [*map(Printed(s, 1).h_full, t)], rtol=1e-10)


@pytest.mark.parametrize("span", ["slider", "limits"])
@pytest.mark.parametrize("seed", range(40))
def test_physics(seed, span):
    s = drawn(seed, span)
    for model in MODELS:
        c = channel(s, model)
        t = np.geomspace(c.window[0] / 100, c.window[1] * 100, 2001)
        rate, absorbed, remaining = c.curves(t)
        limit = c.absorbed_limit
        assert np.isfinite(rate).all() and (rate >= 0).all() and 0 <= limit <= 1
        assert (np.diff(absorbed) >= -1e-11 * limit).all() and (absorbed <= limit).all()
        assert_allclose(absorbed + remaining, limit, rtol=1e-11, atol=1e-300)
        if limit > 1e-250:
            area = simpson(rate * t, x=np.log(t))
            assert area == pytest.approx(absorbed[-1] - absorbed[0], abs=1e-6 * limit)
            assert c.absorbed(1e40) == pytest.approx(limit, rel=1e-9, abs=0)
            assert rate.max() <= c.peak.rate * (1 + 1e-9)
            assert_allclose(c.hitting_rate(c.peak.time), c.peak.rate, rtol=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_patches_never_beat_the_full_absorber(seed):
    s = drawn(seed)
    full = channel(s, "PTFR")
    t = np.geomspace(*full.window, 50)
    assert (channel(s, "PTAR").absorbed(t) <= full.absorbed(t)).all()
    assert 0 < capacitance(s) < s.r_R


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("model", MODELS)
def test_units_scale(seed, model):
    s, length, time = drawn(seed), 3.7, 0.21
    scaled = s.replace(
        **{name: getattr(s, name) * length for name in ("r_R", "r_0", "r_T")},
        **{name: getattr(s, name) * length**2 / time for name in ("D_sigma", "D_v")},
        k_d=s.k_d / time,
        k_f=s.k_f * length / time,
    )
    t = channel(s, model).peak.time * np.array([0.5, 1, 4])
    expected = channel(s, model).hitting_rate(t) / time
    assert_allclose(channel(scaled, model).hitting_rate(t * time), expected, rtol=1e-9)


def test_without_degradation_the_limits_are_geometric():
    s = Scenario(k_d=0)
    assert channel(s, "PTFR").absorbed_limit == pytest.approx(s.r_R / s.r_0)
    assert channel(s, "MTAR").absorbed_limit == pytest.approx(capacitance(s) / s.r_0)
    assert channel(s, "PTFR").peak.time == pytest.approx(10**2 / (6 * s.D_sigma), rel=1e-9)


def test_every_vesicle_fuses_after_the_known_mean_time():
    s = Scenario()
    mean = quad(lambda t: 1 - released(s, t), 0, 40)[0]
    assert released(s, math.inf) == pytest.approx(1)
    assert mean == pytest.approx(s.r_T**2 / (6 * s.D_v) + s.r_T / (3 * s.k_f), rel=1e-8)


def test_times_may_be_any_number_or_shape():
    c = channel(Scenario(), "MTAR")
    assert isinstance(c.hitting_rate(1), float) and isinstance(c.absorbed(1), float)
    assert c.hitting_rate(np.ones((2, 3))).shape == (2, 3) and c.absorbed([]).shape == (0,)
    edges = [-1, 0, 5e-324, 1e300, math.inf]
    assert c.hitting_rate(edges).tolist() == [0] * 5
    assert c.absorbed(edges).tolist() == [0, 0, 0, c.absorbed_limit, c.absorbed_limit]
    assert_allclose(c.hitting_rate(np.full(10_000, 0.5)), c.hitting_rate(0.5), rtol=1e-12)
    with pytest.raises(ValueError, match="NaN"):
        c.hitting_rate([1, math.nan])


def test_one_model_may_refuse_what_the_others_take():
    s = Scenario(r_T=10)
    assert channel(s, "PTAR").absorbed_limit > 0
    with pytest.raises(ValueError, match="Lower r_T below 10"):
        channel(s, "MTAR")
    with pytest.raises(ValueError, match="PTFR, PTAR, MTAR"):
        channel(s, "MTAP")
    with pytest.raises(ValueError, match="tx_theta"):
        channel(Scenario(tx_theta=1, tx_phi=0), "PTAR")


@pytest.mark.parametrize("span", ["slider", "limits"])
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("model", ["PTFR", "PTAR"])
def test_the_closed_form_agrees_with_the_inversion(model, seed, span):
    c = channel(drawn(seed, span), model)
    times = np.geomspace(c.onset, 10 * c.window[1], 12)
    # One at a time, since one hard time hands all the others to the inversion too.
    closed = np.transpose([c.curves(t) for t in times])
    assert_allclose(closed, c.inverse(times).curves(times), rtol=1e-8, atol=1e-280)


@pytest.mark.parametrize("offset", [0, 1e-15, 1e-9, 1e-5, 1e-3, -1e-3])
def test_the_closed_forms_pole_does_no_harm(offset):
    s = Scenario()
    gamma = effective_rate(s) / s.D_sigma + 1 / s.r_R
    c = channel(s.replace(k_d=s.D_sigma * gamma**2 * (1 + offset)), "PTAR")
    assert_allclose(c.curves(TIMES), c.inverse(np.array(TIMES)).curves(np.array(TIMES)), rtol=1e-9)
