"""Compare: the distributions at one count and coverage, a few seeds to a request."""

import time
from contextlib import suppress
from typing import Any

import pandas as pd
from pydantic import Field

from callbacks.lanes import Answer, Ask, Lane, State, always, fingerprint
from callbacks.lanes.notices import Notice
from layouts.components.text import percent
from layouts.plotting.figures import blank
from layouts.receptors.compare import NAMES, SEEDS, spread_figure, table_texts, use_buttons
from layouts.receptors.maps import small_map
from mcrx_core import InputError, Scenario, cautions, compare_distributions
from mcrx_core.basics.fields import number_text
from mcrx_core.scenario import NUMBERS

_STEP_SECONDS = 0.3
_SLOW_PATCHES = 1000
_GENERATED = [name for name in NAMES if name != "custom"]
_NUMBERS = ("G_p", "gain", "absorbed_limit")


class Row(State):
    """A row of `compare_distributions`, with None for what is missing."""

    distribution: str = Field(max_length=20)
    seed: int | None = Field(default=None, ge=0, lt=2**32)
    G_p: float | None = Field(default=None, ge=0, le=1e9)
    gain: float | None = Field(default=None, ge=-1, le=1e9)
    absorbed_limit: float | None = Field(default=None, ge=0, le=1)
    reason: str = Field(default="", max_length=1000)


class Compared(State):
    """The rows of the first `seeds` seeds of the comparison `key`, and the maps that are drawn."""

    key: str = ""
    maps: str = ""
    seeds: int = Field(default=0, ge=0)
    rows: list[Row] = Field(default=[], max_length=len(NAMES) * int(SEEDS.limits[1]))


def respond(ask: Ask[Compared]) -> Answer:
    s, wanted = ask.settings.scenario.as_in_paper(), ask.settings.options[SEEDS.name]
    maps = fingerprint(s.layout, s.region_fraction, s.seed)
    key = fingerprint(maps, s.r_R, s.r_0, s.D_sigma, s.k_d, s.formula, wanted)
    state = ask.state if ask.state.key == key else Compared(key=key, maps=ask.state.maps)
    stopped, deadline = ask.command == "stop", time.monotonic() + _STEP_SECONDS
    if key != ask.state.key and s.N_p > _SLOW_PATCHES and not stopped:
        return Answer(state, more=True, progress=0)  # the bar, before the first long step
    while state.seeds < wanted and not stopped:
        state.rows += _rows(s, state.seeds)
        state.seeds += 1
        if time.monotonic() > deadline:
            break
    columns = list(Row.model_fields)
    table = pd.DataFrame([row.model_dump() for row in state.rows], columns=columns)
    table = table.astype({"seed": "Int64"} | dict.fromkeys(_NUMBERS, "float"))
    answer = Answer(state, texts=table_texts(table, s.N_sigma))
    answer.props["distribution-spread"] = {"figure": spread_figure(table)}
    answer.texts["distributions-note"] = _note(s, state.seeds, wanted if stopped else state.seeds)
    if ask.settings.scenario.solver == "exact":  # which silences doubts that still apply here
        answer.notices = [Notice("warning", caution.message) for caution in cautions(s)]
    if not state.seeds:
        state.maps = ""
        answer.props |= {f"{name}-map": {"figure": blank("Stopped")} for name in NAMES}
    elif state.maps != maps:
        state.maps = maps
        answer.props |= _maps(s) | use_buttons(_count_and_coverage(s))
    if state.seeds < wanted and not stopped:
        answer.more, answer.progress = True, state.seeds / wanted
    return answer


def _rows(s: Scenario, step: int) -> list[Row]:
    """Every distribution at the first seed, and after it those that the seed changes."""
    if step == 0:
        table = compare_distributions(s, seeds=1)
    else:
        mixed = s.size_spread > 1 and s.distribution != "custom"
        names = _GENERATED if mixed else ["random"]
        seed = (s.seed + step) % (int(NUMBERS["seed"].limits[1]) + 1)
        try:
            table = compare_distributions(_reseeded(s, seed), 1, names)
        except InputError as problem:
            return [Row(distribution=name, seed=seed, reason=str(problem)) for name in names]
    records = table.drop(columns="S").to_dict("records")
    return [Row.model_validate({k: v for k, v in r.items() if not pd.isna(v)}) for r in records]


def _reseeded(s: Scenario, seed: int) -> Scenario:
    """A scenario of the same count and coverage that is possible at `seed`."""
    for name in ("even", s.distribution):
        with suppress(InputError):
            return _as(s, name, seed=seed)
    return _as(s, "optimised", seed=seed)


def _as(s: Scenario, name: str, **changes: Any) -> Scenario:
    if name == "custom":
        return s.replace(**changes)
    spread = 1 if s.distribution == "custom" else s.size_spread
    return s.replace(distribution=name, custom_patches=(), size_spread=spread, **changes)


def _count_and_coverage(s: Scenario) -> dict[str, str | None]:
    """The settings under which a generated layout is the one set beside a custom layout."""
    if s.distribution != "custom":
        return {}
    return {"N_p": str(s.N_p), "coverage": number_text(s.coverage), "size_spread": None}


def _maps(s: Scenario) -> dict[str, dict[str, Any]]:
    figures = {}
    for name in NAMES if s.distribution == "custom" else _GENERATED:
        try:
            figures[name] = small_map(_as(s, name).patches, NAMES[name])
        except InputError:  # its row says why
            figures[name] = blank("Does not fit")
    return {f"{name}-map": {"figure": figure} for name, figure in figures.items()}


def _note(s: Scenario, done: int, wanted: int) -> str:
    patches = "one patch" if s.N_p == 1 else f"{s.N_p:,} patches"
    text = (
        f"Each has {patches} covering {percent(s.coverage)}, by the paper's formula. The maps "
        f"show seed {s.seed}. A box holds the middle half of the seeds."
    )
    return text + (f" Stopped after {done} of {wanted} seeds." if done < wanted else "")


_WHEN = {"view": "receptors", "receptor_tab": "compare"}
LANES = (Lane("distributions", respond, Compared, _WHEN, heavy=always),)
