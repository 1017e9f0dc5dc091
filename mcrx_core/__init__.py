"""Molecular communication with a receiver covered by absorbing patches.

The model is that of Huang, Fang, Johnston, Faria, Yang and Schober, "Analysis of MC Systems
Employing Receivers Covered by Heterogeneous Receptors" (arXiv:2204.13443). Lengths are in µm and
times in s.
"""

from mcrx_core.ber import average_ber, history_ber, history_threshold, optimal_threshold, taps
from mcrx_core.errors import InputError
from mcrx_core.models import MODELS, channel, release_rate, released, shell_channel
from mcrx_core.patches import Patches
from mcrx_core.receiver import capacitance, effective_rate, pair_sum
from mcrx_core.response import Channel
from mcrx_core.scenario import FIELDS, Scenario
from mcrx_core.validity import cautions

__all__ = [
    "FIELDS",
    "MODELS",
    "Channel",
    "InputError",
    "Patches",
    "Scenario",
    "average_ber",
    "capacitance",
    "cautions",
    "channel",
    "effective_rate",
    "history_ber",
    "history_threshold",
    "optimal_threshold",
    "pair_sum",
    "release_rate",
    "released",
    "shell_channel",
    "taps",
]
