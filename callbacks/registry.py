"""Every lane of the page."""

from typing import Any

from callbacks import actions, explore, receptors, simulate
from callbacks.lanes import Lane

LANES: tuple[Lane[Any], ...] = (*actions.LANES, *explore.LANES, *receptors.LANES, *simulate.LANES)
