"""Every lane of the page."""

from callbacks import explore, learn, receptors, simulate, sweep
from callbacks.shared import actions

LANES = [
    lane for part in (actions, explore, sweep, receptors, simulate, learn) for lane in part.LANES
]
