"""Every lane of the page."""

from typing import Any

from callbacks import explore, learn, receptors, simulate, sweep
from callbacks.lanes import Lane
from callbacks.shared import actions

LANES: tuple[Lane[Any], ...] = (
    *actions.LANES,
    *explore.LANES,
    *learn.LANES,
    *sweep.LANES,
    *receptors.LANES,
    *simulate.LANES,
)
