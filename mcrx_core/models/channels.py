"""The paper's three pairings of transmitter and receiver."""

import math
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from mcrx_core.basics import Choice, InputError, cached
from mcrx_core.exact.response import Direction, ExactChannel
from mcrx_core.models.capacitance import effective_rate
from mcrx_core.propagation.point import PointChannel
from mcrx_core.propagation.response import Channel, TransformChannel, response_window
from mcrx_core.propagation.route import Route
from mcrx_core.propagation.transfer import Fusion
from mcrx_core.scenario import Scenario

MODELS: Mapping[str, str] = MappingProxyType(
    {
        "PTFR": "point transmitter, fully absorbing receiver",
        "PTAR": "point transmitter, absorbing-patch receiver",
        "MTAR": "membrane-fusion transmitter, absorbing-patch receiver",
    }
)
_MODEL = Choice(name="model", label="model", help="", options=MODELS)


def channel(scenario: Scenario, model: str) -> Channel:
    """The response of a model to one released molecule.

    Args:
        scenario: The transmitter, the medium, the receiver and the `solver`.
        model: "PTFR", "PTAR" or "MTAR".
    Returns:
        A `Channel`, with h(t) in 1/s, H(t) and H_∞. With the exact solver, PTAR and MTAR are
        `ExactChannel`s, which keep the real patches and take the transmitter's direction.
    Validity:
        The paper's solver averages over directions and replaces the patches with the uniform rate
        w_e. It is meant for a coverage up to 0.2, and MTAR for r_T + r_R < 0.9 r_0; see `cautions`.
        An `InputError` says why a model cannot take a scenario.
    Source:
        Huang et al. (2022), Eq. (19) with (4), (5) and (10) for PTAR, whose limit w → ∞ is PTFR,
        and Eqs. (27), (30) and (33) for MTAR. They are evaluated from their Laplace transforms.

    >>> c = channel(Scenario(), "MTAR")
    >>> round(c.absorbed_limit, 5), round(float(c.hitting_rate(1.0)), 5)
    (0.05038, 0.03412)
    """
    return _channel(scenario, model)


@cached(megabytes=8)
def _channel(scenario: Scenario, model: str) -> Channel:
    """Cached by scenario, because one view of the page asks for a channel dozens of times."""
    path = route(scenario, model)
    if model != "PTFR":
        return _patchy_receiver(scenario, path)
    if scenario.solver == "paper":
        _refuse_direction(scenario)
    return _uniform_receiver(path, math.inf)


def shell_channel(scenario: Scenario) -> Channel:
    """The response to a release at t = 0 from all over the transmitter's membrane.

    Args:
        scenario: As for `channel`. D_v and k_f play no part.
    Returns:
        A `Channel`, with h_s(t) in 1/s and H_s(t).
    Validity:
        That of MTAR in `channel`.
    Source:
        Huang et al. (2022), Eq. (22) and Eq. (25).
    """
    return _patchy_receiver(scenario, route(scenario, "MTAR")._replace(vesicles=None))


def route(scenario: Scenario, model: str) -> Route:
    """The model's transmitter and the flight from it, which are the same for either solver."""
    check_model(scenario, model)
    s = scenario
    transmitter = (s.r_T, fusion(s)) if model == "MTAR" else (0.0, None)
    return Route(s.r_R, s.r_0, s.D_sigma, s.k_d, *transmitter)


def direction(scenario: Scenario) -> Direction:
    """The transmitter's (θ, φ) in radians, or None for the average over directions."""
    theta, phi = scenario.tx_theta, scenario.tx_phi
    return None if theta is None or phi is None else (theta, phi)


def release_rate(scenario: Scenario, t: ArrayLike) -> Any:
    """The release rate f_r(t): the probability density of a vesicle fusing at time t.

    Args:
        scenario: Gives r_T in µm, D_v in µm²/s and k_f in µm/s.
        t: Times in s since the vesicle left the transmitter's centre; a number or an array.
    Returns:
        f_r in 1/s, shaped like `t`.
    Validity:
        Any time but NaN. The rate is 0 until t = 0.
    Source:
        Huang et al. (2022), Eq. (46), with the roots of Eq. (29).
    """
    return vesicle_release(fusion(scenario)).hitting_rate(t)


def released(scenario: Scenario, t: ArrayLike) -> Any:
    """The fraction of the vesicles that have fused by time t.

    Args:
        scenario: Gives r_T in µm, D_v in µm²/s and k_f in µm/s.
        t: Times in s since the vesicles left the transmitter's centre; a number or an array.
    Returns:
        Fractions from 0 to 1, shaped like `t`.
    Validity:
        Any time but NaN.
    Source:
        The integral of Huang et al. (2022), Eq. (46).
    """
    return vesicle_release(fusion(scenario)).absorbed(t)


def molecules_per_bit(scenario: Scenario, model: str) -> int:
    """N_T, the molecules released for a 1: N_v η for MTAR and N_σ otherwise."""
    return scenario.N_v * scenario.eta if model == "MTAR" else scenario.N_sigma


def fusion(scenario: Scenario) -> Fusion:
    """The parameters of the membrane-fusion transmitter."""
    return Fusion(scenario.r_T, scenario.D_v, scenario.k_f)


def touches(r_T: float, r_R: float, r_0: float) -> bool:
    """Whether the membrane-fusion transmitter reaches the receiver, to within rounding."""
    return r_T >= (r_0 - r_R) * (1 - 1e-12)


def check_model(scenario: Scenario, model: str) -> None:
    """Raise a `ValueError` unless `model` is known and its transmitter clears the receiver."""
    _MODEL.check(model)
    gap = scenario.r_0 - scenario.r_R
    if model == "MTAR" and touches(scenario.r_T, scenario.r_R, scenario.r_0):
        raise InputError(
            f"The transmitter of radius r_T = {scenario.r_T:g} µm touches the receiver. "
            f"Lower r_T below {gap:g} µm, or raise r_0 above {scenario.r_R + scenario.r_T:g} µm.",
            "r_T",
        )


@cached(megabytes=1)
def vesicle_release(vesicles: Fusion) -> Channel:
    """The inside of the transmitter as a channel, whose absorbing wall is the membrane."""
    decay = vesicles.slowest_decay()
    delay = vesicles.r_T**2 / (4 * vesicles.D_v)
    return TransformChannel(vesicles.log_release, decay, response_window(delay, 0, 1 / decay))


def _refuse_direction(scenario: Scenario) -> None:
    if scenario.tx_theta is not None:
        raise InputError(
            "The paper's model averages over transmitter directions. Clear tx_theta and tx_phi, "
            "or set solver = exact.",
            "tx_theta",
        )


def _patchy_receiver(scenario: Scenario, route: Route) -> Channel:
    if scenario.solver == "exact":
        return ExactChannel(scenario.receiver, route, direction(scenario))
    _refuse_direction(scenario)
    return _uniform_receiver(route, effective_rate(scenario))


@cached(megabytes=4)
def _uniform_receiver(route: Route, w: float) -> Channel:
    """A receiver whose whole surface reacts at the rate w, in µm/s."""
    if not route.r_T:
        return PointChannel(route, w)
    log_transform = partial(route.log_transform, w=w)
    return TransformChannel(log_transform, route.decay, route.window(), route.absorbed(w))
