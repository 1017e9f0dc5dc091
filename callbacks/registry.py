"""Every lane of the page."""

from typing import Any

from callbacks import actions, explore, receptors, simulate, sweep
from callbacks.lanes import Lane

LANES: tuple[Lane[Any], ...] = (
    *actions.LANES,
    *explore.LANES,
    *sweep.LANES,
    *receptors.LANES,
    *simulate.LANES,
)
