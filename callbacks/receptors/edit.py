"""Edit: drawing the layout, adding to it and optimising it.

Moving, resizing and deleting only rewrite a row of `custom_patches`, so the browser does them.
"""

import json
import math
from collections.abc import Mapping
from typing import Any

from pydantic import Field

from callbacks.lanes import Answer, Ask, Lane, Settings, State, always, fingerprint
from callbacks.lanes.notices import Notice, alert
from callbacks.shared.custom_layout import as_custom, custom_draft
from layouts.components.text import number, percent
from layouts.receptors.edit import FACTS, sphere_figure
from layouts.receptors.maps import layout_map
from layouts.receptors.parts import change
from mcrx_core import FIELDS, InputError, Scenario, capacitance, channel, optimise_patches, pair_sum
from mcrx_core.geometry.editing import Draft, overlap_partners
from mcrx_core.studies.exact_results import capacitance_accuracy

_WHEN = {"view": "receptors", "receptor_tab": "edit"}
_NO_GAIN = 1e-7  # of the pair sum; rounding the angles changes it by less


class Drawn(State):
    """What is on the page already, and what Optimise said of the layout `noted`."""

    flat: str = ""
    scene: str = ""
    noted: str = ""
    note: str = Field(default="", max_length=300)


def respond(ask: Ask[Drawn]) -> Answer:
    state, changes, notices = ask.state, {}, []
    try:
        if ask.command == "add":
            changes = as_custom(_draft(ask.settings).with_another().rows)
        elif ask.command == "optimise":
            after, note = optimised(ask.settings)
            state = state.model_copy(update={"noted": fingerprint(after.layout), "note": note})
            changes = _changes(ask.settings, after)
        elif ask.command:
            raise InputError("The page sent an unknown command. Reload it.")
    except InputError as problem:
        notices.append(alert(problem))
    answer = _draw(ask.settings, state, ask.hold)
    answer.changes = changes
    answer.notices += notices
    return answer


def _draft(settings: Settings) -> Draft:
    s = settings.scenario
    return custom_draft(settings) or Draft.of(s.patches, s.coverage)


def _draw(settings: Settings, state: Drawn, hold: bool) -> Answer:
    s, custom = settings.scenario, custom_draft(settings)
    valid = custom is None or s.distribution == "custom"
    patches = custom.patches(s.r_R) if custom else s.patches
    partners = {} if valid else overlap_partners(patches)
    drawn = state.model_copy(update={"flat": fingerprint(s.layout if valid else custom, s.r_R)})
    answer = Answer(drawn, texts={f"patch-{name}": "–" for name in FACTS})
    if drawn.flat != state.flat:
        draft = _draft(settings)
        answer.props["patch-map"] = {"figure": layout_map(patches, partners)}
        rows = None if custom else FIELDS["custom_patches"].text(draft.rows)
        data = {"rows": rows, "free": draft.free_share(), "overlaps": partners, "r_R": s.r_R}
        answer.texts["patch-data"] = json.dumps(data)
    # Redrawing the scene would hold up the patch under the pointer, so it waits for the drop.
    if drawn.flat != state.scene and not (hold and custom):
        drawn.scene = drawn.flat
        figure = sphere_figure(patches, partners, settings.options["camera"])
        answer.props["patch-sphere"] = {"figure": figure}
    noted = valid and state.note and state.noted == fingerprint(s.layout)
    answer.texts |= {
        "patch-count": f"{len(patches):,} covering {percent(float(patches.share.sum()))}",
        "patch-overlap": _overlap_text(partners),
        "patch-note": state.note if noted else "",
        "patch-exact": "–" if settings.problems else "…",
    }
    if valid:
        try:
            answer.texts |= _figures(s.as_in_paper())
        except InputError as problem:
            answer.notices.append(alert(problem))
    return answer


def _figures(s: Scenario) -> dict[str, str]:
    absorbed = s.N_sigma * channel(s, "PTAR").absorbed_limit
    return {
        "patch-capacitance": number(capacitance(s) / s.r_R, 4),
        "patch-gain": change(_gain_over_even(s)),
        "patch-absorbed": f"{number(absorbed, 4)} of {s.N_sigma:,}",
    }


def _gain_over_even(s: Scenario) -> float:
    """As in Compare, a custom layout is set beside equal patches of its count and coverage."""
    spread = 1 if s.distribution == "custom" else s.size_spread
    try:
        even = s.replace(distribution="even", custom_patches=(), size_spread=spread)
    except InputError:
        return math.nan
    return round(_G_p(s) / _G_p(even) - 1, 12)


def _G_p(s: Scenario) -> float:
    """By the paper's formula for these positions, which the mean field would ignore."""
    try:
        return capacitance(s.replace(solver="paper", formula="auto"))
    except InputError:
        return math.nan


def _overlap_text(partners: Mapping[int, int]) -> str:
    if not partners:
        return ""
    first, second = sorted(next(iter(partners.items())))
    others = f", and {len(partners) - 2:,} more" if len(partners) > 2 else ""
    return (
        f"Patches {first + 1} and {second + 1} overlap{others}. Your edits are kept: move or "
        "shrink the red ones, or press Optimise."
    )


def optimised(settings: Settings) -> tuple[Scenario, str]:
    """The scenario with its patches moved to capture the most, and what that gained."""
    s, custom = settings.scenario.as_in_paper(), custom_draft(settings)
    for problem in settings.problems:
        if problem.field != "custom_patches":
            raise InputError(f"Correct {problem.field or 'the link'} first.")
    if custom is None:
        after = s.replace(distribution="optimised")
    else:
        rows = optimise_patches(custom.rows, custom.coverage)
        rows = Draft(rows, custom.coverage).shortened().rows
        after = s.updated({"custom_patches": rows, "coverage": custom.coverage})
    reached = number(_G_p(after) / s.r_R, 5)
    if custom and s.distribution != "custom":
        return after, "Optimised: the patches are apart. Overlapping, they had no G_p to compare."
    if pair_sum(after) >= pair_sum(s) - _NO_GAIN * abs(pair_sum(s)):
        return s, "No better arrangement of these patches was found, so nothing has moved."
    if math.isnan(gain := _G_p(after) / _G_p(s) - 1):
        return after, "Optimised. The paper's formula fails at this coverage, so gives no gain."
    before = number(_G_p(s) / s.r_R, 5)
    return after, (
        f"Optimised: the capacitance went from {before} to {reached}, a gain of {percent(gain)} "
        "by the paper's formula."
    )


def _changes(settings: Settings, after: Scenario) -> dict[str, str | None]:
    if after.layout == settings.scenario.layout:
        return {}
    if after.distribution == "custom":
        return as_custom(after.custom_patches)
    return {"distribution": after.distribution}


def exact(ask: Ask[Drawn]) -> Answer:
    s = ask.settings.scenario
    try:
        G_p, accuracy = capacitance(s), capacitance_accuracy(s)
    except InputError as problem:
        return Answer(texts={"patch-exact": "–"}, notices=[alert(problem)])
    notices = [Notice("warning", accuracy.message)] if accuracy.message else []
    return Answer(texts={"patch-exact": number(G_p / s.r_R, 4)}, notices=notices)


def _optimising(request: Mapping[str, Any]) -> bool:
    return request.get("command") == "optimise"


LANES = (
    Lane("patches", respond, Drawn, _WHEN, tolerant=True, heavy=_optimising),
    Lane("patches-exact", exact, Drawn, _WHEN | {"solver": "exact"}, False, "patches", always),
)
