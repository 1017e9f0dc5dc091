"""The paper's three pairings of transmitter and receiver."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrx_core.basics.arrays import Complexes
from mcrx_core.basics.cache import cached
from mcrx_core.basics.errors import InputError
from mcrx_core.basics.fields import quoted
from mcrx_core.exact.response import Direction, ExactChannel
from mcrx_core.models.capacitance import effective_rate
from mcrx_core.propagation.response import Channel, TransformChannel, response_window
from mcrx_core.propagation.route import Route
from mcrx_core.propagation.transfer import Fusion, log_reactive_surface
from mcrx_core.scenario import Scenario

MODELS: Mapping[str, str] = MappingProxyType(
    {
        "PTFR": "point transmitter, fully absorbing receiver",
        "PTAR": "point transmitter, absorbing-patch receiver",
        "MTAR": "membrane-fusion transmitter, absorbing-patch receiver",
    }
)


def channel(scenario: Scenario, model: str) -> Channel:
    """The response of PTFR, PTAR or MTAR, per released molecule.

    The paper's solver averages over transmitter directions and replaces the patches with the
    uniform rate w_e. The exact solver keeps the patches and takes a direction; its PTAR and MTAR
    are `ExactChannel`s. A `ValueError` says why a model cannot take a scenario.

    >>> c = channel(Scenario(), "MTAR")
    >>> round(c.absorbed_limit, 5), round(float(c.hitting_rate(1.0)), 5)
    (0.05038, 0.03412)
    """
    check_model(scenario, model)
    return _channel(scenario, model)


@cached(megabytes=8)
def _channel(scenario: Scenario, model: str) -> Channel:
    """One view asks for the same channel dozens of times, so the way to it is remembered too."""
    way = route(scenario, model)
    if model != "PTFR":
        return _patchy_receiver(scenario, way)
    if scenario.solver == "paper":
        _refuse_direction(scenario)
    return _uniform_receiver(way, math.inf)


def shell_channel(scenario: Scenario) -> Channel:
    """The paper's h_s and H_s: release at t = 0 from all over the transmitter's membrane."""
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
    """f_r(t) in 1/s: the probability density of a vesicle fusing at time t, in s."""
    return vesicle_release(fusion(scenario)).hitting_rate(t)


def released(scenario: Scenario, t: ArrayLike) -> Any:
    """The fraction of the vesicles that have fused by time t, in s."""
    return vesicle_release(fusion(scenario)).absorbed(t)


def molecules_per_bit(scenario: Scenario, model: str) -> int:
    """N_T, the molecules released for a 1: N_v η for MTAR and N_σ otherwise."""
    return scenario.N_v * scenario.eta if model == "MTAR" else scenario.N_sigma


def fusion(scenario: Scenario) -> Fusion:
    """The parameters of the membrane-fusion transmitter."""
    return Fusion(scenario.r_T, scenario.D_v, scenario.k_f)


def check_model(scenario: Scenario, model: str) -> None:
    """Raise a `ValueError` unless `model` is known and its transmitter clears the receiver."""
    if model not in MODELS:
        cure = f"Use one of: {', '.join(MODELS)}."
        raise InputError(f"model cannot be {quoted(model)}. {cure}", "model")
    gap = scenario.r_0 - scenario.r_R
    if model == "MTAR" and scenario.r_T >= gap * (1 - 1e-12):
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


def _patchy_receiver(scenario: Scenario, way: Route) -> Channel:
    if scenario.solver == "exact":
        return ExactChannel(scenario.receiver, way, direction(scenario))
    _refuse_direction(scenario)
    return _uniform_receiver(way, effective_rate(scenario))


@cached(megabytes=4)
def _uniform_receiver(way: Route, w: float) -> Channel:
    """A receiver whose whole surface reacts at the rate w, in µm/s."""

    def log_transform(s: Complexes) -> Complexes:
        total = way.log_transform(s)
        if w < math.inf:
            total += log_reactive_surface(np.sqrt((s + way.k_d) / way.D), way.r_R, way.D, w)
        return total

    return TransformChannel(log_transform, way.decay, way.window())
