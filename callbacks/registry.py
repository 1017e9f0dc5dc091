"""Every lane of the page."""

from callbacks import explore, learn, receptors, simulate, sweep
from callbacks.shared import actions

PARTS = (actions, explore, sweep, receptors, simulate, learn)
LANES = [lane for part in PARTS for lane in part.LANES]
