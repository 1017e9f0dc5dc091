"""Markdown tables and processor time, for the benchmarks whose output goes into the docs."""

import time
from collections.abc import Callable
from typing import Any


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def seconds(function: Callable[..., object], *args: Any, **kwargs: Any) -> float:
    start = time.process_time()
    function(*args, **kwargs)
    return time.process_time() - start
