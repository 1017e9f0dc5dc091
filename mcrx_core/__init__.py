"""Molecular communication with a receiver covered by absorbing patches.

The model is that of Huang, Fang, Johnston, Faria, Yang and Schober, "Analysis of MC Systems
Employing Receivers Covered by Heterogeneous Receptors" (arXiv:2204.13443). Lengths are in µm and
times in s.
"""

from mcrx_core.ber import average_ber, history_ber, history_threshold, optimal_threshold, taps
from mcrx_core.comparison import compare_distributions
from mcrx_core.errors import InputError
from mcrx_core.exact.comparison import paper_error
from mcrx_core.exact.directions import ber_over_directions, capture_map
from mcrx_core.exact.results import exact_channel, patch_shares
from mcrx_core.links import from_query, to_query
from mcrx_core.models import MODELS, channel, release_rate, released, shell_channel
from mcrx_core.optimise import optimise_patches
from mcrx_core.patch_files import examine_patches, read_patches, write_patches
from mcrx_core.patches import Patches
from mcrx_core.receiver import capacitance, effective_rate, pair_sum
from mcrx_core.response import Channel
from mcrx_core.results import RESULTS, key_figures
from mcrx_core.scenario import FIELDS, Scenario
from mcrx_core.scenario_files import from_json, to_json
from mcrx_core.simulation import Simulation, send_message, simulate
from mcrx_core.sweeps import sweep
from mcrx_core.validity import cautions

__all__ = [
    "FIELDS",
    "MODELS",
    "RESULTS",
    "Channel",
    "InputError",
    "Patches",
    "Scenario",
    "Simulation",
    "average_ber",
    "ber_over_directions",
    "capacitance",
    "capture_map",
    "cautions",
    "channel",
    "compare_distributions",
    "effective_rate",
    "exact_channel",
    "examine_patches",
    "from_json",
    "from_query",
    "history_ber",
    "history_threshold",
    "key_figures",
    "optimal_threshold",
    "optimise_patches",
    "pair_sum",
    "paper_error",
    "patch_shares",
    "read_patches",
    "release_rate",
    "released",
    "send_message",
    "shell_channel",
    "simulate",
    "sweep",
    "taps",
    "to_json",
    "to_query",
    "write_patches",
]
