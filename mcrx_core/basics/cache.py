"""A cache for pure results, bounded in bytes."""

import functools
import sys
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from cachetools import LRUCache

from mcrx_core.basics.arrays import frozen

P = ParamSpec("P")
R = TypeVar("R")

# Covers the cache's own bookkeeping and the few small values that a result computes lazily.
_ENTRY_OVERHEAD = 2048

_caches: list[tuple[LRUCache[Any, Any], threading.Lock]] = []


def _freeze_and_weigh(value: object) -> int:
    """Bytes held by `value`. Every array found in it becomes read-only."""
    if isinstance(value, np.ndarray):
        return frozen(value).nbytes + 128
    parts = value if isinstance(value, tuple | list) else getattr(value, "__dict__", {}).values()
    return sys.getsizeof(value) + sum(map(_freeze_and_weigh, parts))


def cached(megabytes: float) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Cache a pure function's results, dropping the least recently used past `megabytes`.

    Arguments count towards the size, since a layout can outweigh its result.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        store: LRUCache[Any, tuple[R, int]] = LRUCache(megabytes * 2**20, lambda entry: entry[1])
        lock = threading.Lock()
        _caches.append((store, lock))

        @functools.wraps(function)
        def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
            key = (args, tuple(kwargs.items()))
            with lock:
                entry = store.get(key)
            if entry is None:
                result = function(*args, **kwargs)
                entry = result, _freeze_and_weigh((key, result)) + _ENTRY_OVERHEAD
                if entry[1] <= store.maxsize:
                    with lock:
                        store[key] = entry
            return entry[0]

        return wrapper

    return decorate


def clear_caches() -> None:
    """Empty every cache, so that a benchmark measures the work itself."""
    for store, lock in _caches:
        with lock:
            store.clear()
