"""The paper's three pairings of transmitter and receiver."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcrx_core.arrays import Complexes
from mcrx_core.cache import cached
from mcrx_core.errors import InputError
from mcrx_core.fields import quoted
from mcrx_core.receiver import effective_rate
from mcrx_core.response import Channel, TransformChannel, response_window
from mcrx_core.scenario import Scenario
from mcrx_core.transfer import Fusion, log_flight, log_reactive_surface, log_shell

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
    uniform rate w_e. A `ValueError` says why a model cannot take a scenario.

    >>> c = channel(Scenario(), "MTAR")
    >>> round(c.absorbed_limit, 5), round(float(c.hitting_rate(1.0)), 5)
    (0.05038, 0.03412)
    """
    check_model(scenario, model)
    s = scenario
    _refuse_direction(s)
    w = math.inf if model == "PTFR" else effective_rate(s)
    if model == "MTAR":
        return _uniform_receiver(s.r_R, s.r_0, s.D_sigma, s.k_d, w, s.r_T, fusion(s))
    return _uniform_receiver(s.r_R, s.r_0, s.D_sigma, s.k_d, w, 0.0, None)


def shell_channel(scenario: Scenario) -> Channel:
    """The paper's h_s and H_s: release at t = 0 from all over the transmitter's membrane."""
    check_model(scenario, "MTAR")
    s = scenario
    _refuse_direction(s)
    return _uniform_receiver(s.r_R, s.r_0, s.D_sigma, s.k_d, effective_rate(s), s.r_T, None)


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
            "The paper's model averages over transmitter directions. Clear tx_theta and tx_phi.",
            "tx_theta",
        )


@cached(megabytes=4)
def _uniform_receiver(
    r_R: float, r_0: float, D: float, k_d: float, w: float, r_T: float, vesicles: Fusion | None
) -> Channel:
    """A point (r_T = 0), shell or membrane-fusion transmitter and a receiver of surface rate w."""

    def log_transform(s: Complexes) -> Complexes:
        q = np.sqrt((s + k_d) / D)
        total = log_flight(q, r_R, r_0)
        if w < math.inf:
            total += log_reactive_surface(q, r_R, D, w)
        if r_T:
            total += log_shell(q, r_T)
        if vesicles:
            total += vesicles.log_release(s)
        return total

    root_delay = (r_0 - r_R - r_T) / math.sqrt(4 * D)
    crossing = r_T**2 / D  # molecules from the far side of a shell come this much later
    if vesicles is None:
        return TransformChannel(log_transform, k_d, response_window(root_delay**2, k_d, crossing))
    root_delay += r_T / math.sqrt(4 * vesicles.D_v)
    emptying = vesicles.slowest_decay()
    window = response_window(root_delay**2, k_d, crossing + 1 / emptying)
    return TransformChannel(log_transform, min(k_d, emptying), window)
