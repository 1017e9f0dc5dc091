"""Quick work, done one request at a time in the order of arrival, and whether it is queueing up."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

R = TypeVar("R")

_LONG_WAIT = 0.06  # s
_RESPITE = 1.5  # s


class QuickQueue:
    """Threads that compute at once only pass the interpreter's lock about, and all finish later."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)  # a lock would let latecomers in first
        self._crowded_until = 0.0
        #: The seconds that the latest request waited for its turn.
        self.wait = 0.0

    def run(self, function: Callable[[Any], R], argument: object) -> R:
        asked = time.monotonic()

        def turn() -> R:
            self.wait = time.monotonic() - asked
            if self.wait > _LONG_WAIT:
                self._crowded_until = time.monotonic() + _RESPITE
            return function(argument)

        return self._thread.submit(turn).result()

    @property
    def crowded(self) -> bool:
        """Whether sliders have had to wait just now, so that heavy work should hold off."""
        return time.monotonic() < self._crowded_until


#: This server process's queue.
quick_queue = QuickQueue()
