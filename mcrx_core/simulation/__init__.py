"""Molecules followed one by one against the real patches, as a check on the theory.

`simulate` is for scripts. The functions named `…_batch`, and `simulate_paths`, are short,
stateless pieces of work for a server, addressed by a seed and a batch index.
"""

from mcrx_core.simulation.arguments import MAX_POINTS
from mcrx_core.simulation.bit_errors import ErrorTally, particle_ber_batch
from mcrx_core.simulation.comparison import (
    Comparison,
    comparable,
    compare,
    message_threshold,
    poisson_ber_batch,
)
from mcrx_core.simulation.departure import Departure, compare_errors, poisson_omissions
from mcrx_core.simulation.estimates import Estimate
from mcrx_core.simulation.message import (
    MAX_MESSAGE_BATCHES,
    MAX_MESSAGE_BYTES,
    Message,
    Reception,
    message_batch,
    message_batch_count,
    send_message,
    text_bits,
)
from mcrx_core.simulation.paths import MAX_FRAMES, MAX_PATHS, STATES, Paths, simulate_paths
from mcrx_core.simulation.run import Simulation, simulate, tally_batch
from mcrx_core.simulation.selection import Selection, select_paths
from mcrx_core.simulation.tally import FATES, Tally

__all__ = [
    "FATES",
    "MAX_FRAMES",
    "MAX_MESSAGE_BATCHES",
    "MAX_MESSAGE_BYTES",
    "MAX_PATHS",
    "MAX_POINTS",
    "STATES",
    "Comparison",
    "Departure",
    "ErrorTally",
    "Estimate",
    "Message",
    "Paths",
    "Reception",
    "Selection",
    "Simulation",
    "Tally",
    "comparable",
    "compare",
    "compare_errors",
    "message_batch",
    "message_batch_count",
    "message_threshold",
    "particle_ber_batch",
    "poisson_ber_batch",
    "poisson_omissions",
    "select_paths",
    "send_message",
    "simulate",
    "simulate_paths",
    "tally_batch",
    "text_bits",
]
