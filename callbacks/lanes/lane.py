"""Lanes: how the browser asks the server for something, one request at a time.

The browser owns the state, as the link's query string. A lane sends it whenever it has changed
and no earlier request is in flight, so a drag shows every answer and ends on the last value. Long
work goes in short steps: an answer with `more` is asked again, and gets its `state` back. The
server therefore remembers nothing, and any replica can answer.
"""

import hashlib
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from callbacks.lanes.notices import Notice, alert, scenario_warnings
from layouts.components.options import PINS
from layouts.page import OPTIONS
from mcrx_core import InputError, Scenario
from mcrx_core.scenario.links import read_query

_log = logging.getLogger("mcrx")


class State(BaseModel):
    """What a lane keeps in the browser between requests. It comes back checked, not trusted."""

    model_config = ConfigDict(allow_inf_nan=False, extra="forbid")


M = TypeVar("M", bound=State)


class Settings:
    """The valid part of a query string: a scenario, and the page's options by name."""

    def __init__(self, query: str) -> None:
        self.query = query
        self.scenario, self.options, self.problems, self.unknown = read_query(query, OPTIONS)

    @cached_property
    def pins(self) -> dict[int, Scenario]:
        """The pinned scenarios by slot, counted from 0."""
        slots = enumerate(self.options[pin.name] for pin in PINS)
        return {slot: scenario for slot, scenario in slots if scenario is not None}


@dataclass(frozen=True)
class Ask(Generic[M]):
    """One request. `hold` is set during a drag; `command` is a button pressed since the last."""

    settings: Settings
    state: M
    hold: bool = False
    command: str = ""
    payload: Any = None


@dataclass
class Answer:
    """What the browser should do. All of it is optional."""

    state: State | None = None  # None keeps the last
    props: dict[str, dict[str, Any]] = field(default_factory=dict)  # by component id
    texts: dict[str, str] = field(default_factory=dict)  # plain text by element id; cheaper
    notices: list[Notice] = field(default_factory=list)
    more: bool = False  # ask again at once
    progress: float | None = None  # from 0 to 1, for `widgets.progress`
    changes: Mapping[str, str | None] = field(default_factory=dict)  # to settings
    download: dict[str, str] | None = None  # from `dcc.send_string` or `dcc.send_bytes`
    toast: str = ""


def never(_: Mapping[str, Any]) -> bool:
    return False


def always(_: Mapping[str, Any]) -> bool:
    return True


@dataclass(frozen=True)
class Lane(Generic[M]):
    """A function that is asked while the settings match `when`, or else only for commands.

    While the settings are impossible its last answer stays on the page, marked stale, unless it
    is `tolerant` and so is asked about the valid rest. A lane that `follows` another waits for
    that one to settle, is handed its state, and is ignored if the settings have moved on.
    `heavy` tells from the unchecked request whether it belongs in the background process.
    """

    name: str
    respond: Callable[[Ask[M]], Answer]
    state: type[M]
    when: Mapping[str, str] | None = None
    tolerant: bool = False
    follows: str | None = None
    heavy: Callable[[Mapping[str, Any]], bool] = never

    def describe(self) -> dict[str, Any]:
        return {"name": self.name, "when": self.when, "follows": self.follows}

    def serve(self, message: object) -> dict[str, Any]:
        """The reply to whatever the browser sent. It never raises."""
        try:
            request = _Request.model_validate(message)
            state = self.state.model_validate(request.state or {})
        except ValidationError as error:
            where = ".".join(map(str, error.errors()[0]["loc"]))[:60] or "request"
            return refusal(f"The page sent an unusable {where}. Reload it; your settings are kept.")
        try:
            return self._answer(request, state)
        except InputError as problem:
            return _reply(Answer(notices=[alert(problem)]), stale=not request.command)
        except Exception:
            _log.exception("Lane %s failed", self.name)
            return refusal("mcrx could not compute this, which is a bug. Try other values.")

    def _answer(self, request: "_Request", state: M) -> dict[str, Any]:
        settings = Settings(request.query)
        stale = bool(settings.problems)
        answer = Answer()
        # A page that has drawn nothing yet shows the valid rest, and so is never blank.
        if not stale or self.tolerant or request.state is None:
            answer = self.respond(
                Ask(settings, state, request.hold, request.command, request.payload)
            )
        if self.when is not None and not self.follows:
            about = [alert(problem, undo=True) for problem in settings.problems + settings.unknown]
            if not stale:
                about += scenario_warnings(settings.scenario)
            answer.notices = about + answer.notices
        return _reply(answer, stale)


class _Request(BaseModel):
    query: str
    state: dict[str, Any] | None = None
    hold: bool = False
    command: str = ""
    payload: Any = None


def refusal(text: str) -> dict[str, Any]:
    """A reply that says only why there is no answer, and starts the lane's state afresh."""
    return _reply(Answer(State(), notices=[Notice("alert", text)]), stale=True)


def _reply(answer: Answer, stale: bool) -> dict[str, Any]:
    state = None if answer.state is None else answer.state.model_dump()
    notices = [notice._asdict() for notice in answer.notices]
    return vars(answer) | {"state": state, "notices": notices, "stale": stale}


def fingerprint(*things: object) -> str:
    """A short key that is the same on every replica, to tell whether a state still applies."""
    return hashlib.blake2b(repr(things).encode(), digest_size=8).hexdigest()
