"""Quick work, done one request at a time, and whether it is queueing up."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONG_WAIT = 0.06  # s
_RESPITE = 1.5  # s


class QuickQueue:
    """Threads that compute at once only pass the interpreter's lock about, and all finish later."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._crowded_until = 0.0

    @contextmanager
    def turn(self) -> Iterator[None]:
        asked = time.monotonic()
        with self._lock:
            if time.monotonic() - asked > _LONG_WAIT:
                self._crowded_until = time.monotonic() + _RESPITE
            yield

    @property
    def crowded(self) -> bool:
        """Whether sliders have had to wait just now, so that heavy work should hold off."""
        return time.monotonic() < self._crowded_until
