"""Every lane of the page."""

from typing import Any

from callbacks import actions, exact, explore, learn, receptors, simulate, sweep
from callbacks.lanes import Lane

LANES: tuple[Lane[Any], ...] = (
    *actions.LANES,
    *explore.LANES,
    *exact.LANES,
    *learn.LANES,
    *sweep.LANES,
    *receptors.LANES,
    *simulate.LANES,
)
