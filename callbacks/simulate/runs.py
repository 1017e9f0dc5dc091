"""Simulations in short steps, with their counts kept in the browser between requests.

Only whole numbers come back, and they are poured into a result that the server has built from the
settings. Counts under another key are dropped, so batches of different settings never mix.
"""

import dataclasses
import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

import numpy as np
from pydantic import Field

from callbacks.lanes import Answer, Ask, State
from callbacks.lanes.notices import Notice, alert
from layouts.plotting.figures import blank
from layouts.simulate.options import MODEL, SEED
from layouts.simulate.parts import Phase, run_props
from mcrx_core import InputError
from mcrx_core.geometry.patch_rows import MAX_PATCHES
from mcrx_core.simulation.addable import Addable

#: The most batches in a run: about ten minutes.
MAX_BATCHES = 6000
STEP_SECONDS = 0.3

A = TypeVar("A", bound=Addable)

_Key = Annotated[str, Field(max_length=32)]
_Counts = Annotated[list[Annotated[int, Field(ge=0, lt=2**48)]], Field(max_length=2 * MAX_PATCHES)]
_UNUSABLE = "The page sent back counts that cannot be right, so the simulation starts afresh."


class Saved(State):
    """The sum of the first `done` batches of a job, as flat lists."""

    key: _Key = ""
    done: Annotated[int, Field(ge=0, le=MAX_BATCHES)] = 0
    counts: dict[_Key, _Counts] = Field(default_factory=dict, max_length=8)


class Running(State):
    """`going` is set from Run to Stop or the end. `scene` is the key of what is costly to draw."""

    jobs: dict[_Key, Saved] = Field(default_factory=dict, max_length=3)
    going: bool = False
    scene: _Key = ""


@dataclass
class Job(Generic[A]):
    """Batches 0 to `needed` − 1, added to `total`, which starts as zeros under the job's key.

    `counted` names the fields that the batches change. `possible` tells if they could be true.
    """

    total: A
    counted: tuple[str, ...]
    needed: int
    batch: Callable[[int], A]
    possible: Callable[[A], bool]

    @property
    def done(self) -> int:
        return len(self.total.batches)

    def advance(self) -> None:
        self.total += dataclasses.replace(self.batch(self.done), run=self.total.run)

    def save(self) -> Saved:
        counts = {name: np.ravel(getattr(self.total, name)).tolist() for name in self.counted}
        return Saved(key=self.total.run, done=self.done, counts=counts)

    def restore(self, saved: Saved) -> bool:
        """Take up the saved batches if they are this job's. False if they are corrupt."""
        # With more batches than were asked for, the link would no longer give these numbers.
        if saved.key != self.total.run or not 0 < saved.done <= self.needed:
            return True
        try:
            counts = {k: _shaped(saved.counts[k], getattr(self.total, k)) for k in self.counted}
        except (KeyError, ValueError):
            return False
        total = dataclasses.replace(self.total, batches=tuple(range(saved.done)), **counts)
        if not self.possible(total):
            return False
        self.total = total
        return True


def step(
    lane: str, ask: Ask[Running], jobs: Mapping[str, Job[Any]], *, eager: bool = False
) -> tuple[Answer, Running, Phase]:
    """Obey the command, work for a moment, and begin the answer, whose state is also returned.

    An `eager` lane starts by itself. The others wait for Run, and rest during a drag.
    """
    saved = {name: ask.state.jobs.get(name, Saved()) for name in jobs}
    intact = [job.restore(saved[name]) for name, job in jobs.items()]
    fresh = not all(intact) or any(saved[name].key != job.total.run for name, job in jobs.items())
    going = ask.state.going or ask.command in ("run", "again") or (eager and fresh)
    going &= ask.command != "stop"
    resting, again = ask.hold and not eager, ask.command == "again"
    if going and not resting and not again:
        _work(list(jobs.values()), eager)

    done, needed = (sum(getattr(job, k) for job in jobs.values()) for k in ("done", "needed"))
    going &= done < needed or again
    phase: Phase = "running" if going else "ready" if not done else "stopped"
    if 0 < needed == done and not going:
        phase = "done"
    state = Running(jobs={k: job.save() for k, job in jobs.items()}, going=going)
    answer = Answer(
        state,
        props=run_props(lane, phase, needed > 0),
        notices=[] if all(intact) else [Notice("warning", _UNUSABLE)],
        more=going and not resting,
        progress=done / needed if needed and phase in ("running", "stopped") else None,
    )
    if again:
        seed = (ask.settings.options[SEED.name] + 1) % (int(SEED.limits[1]) + 1)
        answer.changes = {SEED.name: str(seed)}
    return answer, state, phase


def refused(
    lane: str, ask: Ask[Running], problem: InputError, plots: Iterable[str], texts: Iterable[str]
) -> Answer:
    """Empty the tab of a model that cannot take the scenario. Its counts are kept for later."""
    model = ask.settings.options[MODEL.name]
    return Answer(
        Running(jobs=ask.state.jobs),
        props=run_props(lane, "ready", False) | {name: {"figure": blank()} for name in plots},
        texts=dict.fromkeys(texts, "–")
        | {f"{lane}-statement": f"{model} cannot take these settings.", f"{lane}-aside": ""},
        notices=[alert(problem, f"No {model}. ")],
    )


def _work(jobs: list[Job[Any]], eager: bool) -> None:
    """At least one batch. Early steps are short, so that the points are seen to settle."""
    deadline = time.monotonic() + STEP_SECONDS
    allowance = math.inf if eager else len(jobs) + sum(job.done for job in jobs) // 2
    while allowance and (waiting := [job for job in jobs if job.done < job.needed]):
        min(waiting, key=lambda job: job.done).advance()
        allowance -= 1
        if time.monotonic() > deadline:
            break


def _shaped(values: list[int], like: int | np.ndarray) -> Any:
    if isinstance(like, int):
        (value,) = values
        return value
    # An array that starts with no rows may gain some.
    return np.array(values, np.int64).reshape(like.shape if like.size else (-1, like.shape[1]))
