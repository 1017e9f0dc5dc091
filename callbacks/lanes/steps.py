"""Long work, done in short steps so that it can be watched, stopped and moved between replicas.

A lane describes its work as jobs and calls `work`. That takes up the results that the browser
kept, adds a moment's worth, and has the browser ask again until all is done.
"""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from pydantic import ConfigDict, TypeAdapter

from callbacks.lanes.lane import Answer, Ask
from callbacks.lanes.notices import Notice
from callbacks.lanes.state import Saved, State

#: A request starts no further step after this many seconds.
STEP_SECONDS = 0.25

R = TypeVar("R")

_CORRUPT = "The page sent back results that cannot be right, so the work starts afresh."


def checked(kind: Any, value: object) -> Any:
    """`value` as the type `kind`, or a `ValueError`."""
    return TypeAdapter(kind, config=ConfigDict(allow_inf_nan=False)).validate_python(value)


@dataclass
class Job(Generic[R]):
    """The `results` of step(0), step(1) and so on to `size`, each of the type `kind`.

    `key` is a fingerprint of all that they depend on. A `secondary` job waits for the others and
    for the end of a drag. A `slow` one shows its progress bar before its first step. To store
    results more compactly, a subclass overrides `save` and `restore`.
    """

    key: str
    size: int
    step: Callable[[int], R]
    kind: Any = None
    secondary: bool = False
    slow: bool = False
    results: list[R] = field(default_factory=list)
    done: int = 0

    def add(self, result: R) -> None:
        self.results.append(result)

    def save(self) -> Any:
        return self.results

    def restore(self, saved: Saved) -> None:
        """Take up what `save` gave, or raise a `ValueError` if it cannot be that."""
        results = checked(list[self.kind], saved.results)  # type: ignore[name-defined]
        if len(results) != saved.done:
            raise ValueError("results are missing")
        self.results = results


def work(ask: Ask[State], answer: Answer, jobs: Mapping[str, Job[Any]], wait: bool = False) -> None:
    """Advance the jobs, and put their progress in `answer`. It obeys "run" and "stop".

    New jobs start by themselves, unless they are to `wait` for "run".
    """
    new = [job for name, job in jobs.items() if not _resume(job, ask.state.jobs.get(name), answer)]
    running = ask.state.running or ask.command == "run" or bool(new and not wait)
    running &= ask.command != "stop"

    def due() -> list[Job[Any]]:
        allowed = (job for job in jobs.values() if not (job.secondary and ask.hold))
        return [job for job in allowed if running and job.done < job.size]

    # After "run" the first requests take few steps, so that the points are seen to settle.
    allowance = len(jobs) + sum(job.done for job in jobs.values()) // 2 if wait else math.inf
    deadline = time.monotonic() + STEP_SECONDS / (8 if ask.hold else 1)  # a drag wants answers
    secondary = all(job.secondary for job in due())
    while allowance and not any(job.slow for job in new):
        if not (ready := [job for job in due() if job.secondary == secondary]):
            break
        job = min(ready, key=lambda job: job.done)
        job.add(job.step(job.done))
        job.done += 1
        allowance = allowance - 1 if time.monotonic() < deadline else 0

    done, size = sum(job.done for job in jobs.values()), sum(job.size for job in jobs.values())
    ask.state.running = running and done < size
    ask.state.jobs = {k: Saved(key=j.key, done=j.done, results=j.save()) for k, j in jobs.items()}
    answer.more = bool(due())
    answer.progress = done / size if answer.more else None


def _resume(job: Job[Any], saved: Saved | None, answer: Answer) -> bool:
    """Whether the browser had this job's results, which the job now has."""
    # With more steps than were asked for, the link would no longer give these numbers.
    if saved is None or saved.key != job.key or saved.done > job.size:
        return False
    try:
        job.restore(saved)
    except ValueError:
        answer.notices.append(Notice("warning", _CORRUPT))
        return False
    job.done = saved.done
    return True
