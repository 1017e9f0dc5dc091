"""How far one field can move before the others rule it out, and the nearest value that works."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from mcrx_core.basics import InputError, cached
from mcrx_core.geometry import MAX_PATCHES, Layout
from mcrx_core.geometry.sizes import covered
from mcrx_core.models.capacitance import capacitance
from mcrx_core.models.channels import touches
from mcrx_core.scenario import FIELDS, MAX_MOLECULES_PER_BIT, NUMBERS, Scenario

Values = Mapping[str, Any]
#: Says what is wrong with the values of all fields, or nothing if they work.
Check = Callable[[Values], str]
#: The ascending values that a field, by its name, can be moved to.
Stops = Callable[[str], Sequence[float]]

_SPACING = ("r_R", "r_0", "r_T")
_AMOUNT = ("N_v", "eta")
_LAYOUT = (*Layout._fields, "formula", "patch_radius", "r_R")
_layout_values = itemgetter(*_LAYOUT)

_RANDOM_COVERAGE = 0.42  # which nearly every seed reaches
# The paper's formula costs N_p². With this many patches, or with any number in the usual layout, it
# fails only above this coverage. Equal ones always fit that layout up to there.
_MANY_PATCHES, _SAFE_COVERAGE = 200, 0.5
_COSTLY_PATCHES = 1000  # beyond, the asymptotic form stands in, which fails a little sooner


class End(NamedTuple):
    """The last value that works, and what is in the way beyond it."""

    value: float
    reason: str


class Range(NamedTuple):
    """An end is None where nothing is in the way."""

    low: End | None = None
    high: End | None = None


def workable_ranges(scenario: Scenario, stops: Stops, vesicles: bool = True) -> dict[str, Range]:
    """For each field that cannot take all of its `stops`, the part that it can.

    `vesicles` says whether MTAR must work too. This is a quick forecast: it never searches for a
    random or optimised layout, and may miss a lone value at which the patches do not fit.
    """
    values = vars(scenario)
    found = dict(_patch_ranges(_layout(values), stops))
    for names in (_SPACING, _AMOUNT):
        group = _group_ranges(names, tuple(values[name] for name in names), stops, vesicles)
        for name, (low, high) in group.items():
            found[name] = Range(low or found.get(name, Range()).low, high)
    return {name: ends for name, ends in found.items() if any(ends)}


def nearest_workable(
    given: Values, name: str, wanted: float, vesicles: bool = True
) -> float | None:
    """The value of `name` nearest to `wanted` that works with the `given` others, if any does.

    Where another field sets the bound, it is found to three figures.
    """
    field = NUMBERS[name]
    values = {key: other.default for key, other in FIELDS.items()} | dict(given)
    bad, checks = field.nearest(wanted), _checks(name, vesicles)
    if name == "coverage":
        values["patch_radius"] = None
    if name in ("coverage", "patch_radius"):
        bad = _fitting_size(values | {name: bad}, name)

    def works(value: float) -> bool:
        return not (checks and checks[0](values | {name: value}))

    if works(bad):
        return bad
    # Only these two are cured by more, and a needlessly large layout is slow to try.
    usual = field.nearest(values["r_R"] / 1000) if name == "patch_radius" else field.default
    anchors = [usual, field.limits[name in ("r_0", "region_fraction")]]
    if name == "coverage" and (taken := sum(row[2] or 0 for row in values["custom_patches"])):
        anchors.append(field.nearest(1.01 * taken))
    good: float | None = next(filter(works, sorted(anchors, key=lambda x: abs(x - bad))), None)
    while good is not None:
        middle = math.sqrt(good * bad)
        middle = round(middle) if field.integer else float(f"{middle:.3g}")
        if not min(good, bad) < middle < max(good, bad):
            break
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good


def _checks(name: str, vesicles: bool) -> list[Check]:
    """What constrains a field, strictest first."""
    if name in _SPACING:
        return [_touching, _inside] if vesicles else [_inside]
    if name in _AMOUNT:
        return [_too_many]
    return [_unusable] if name in _LAYOUT else []


def _layout(v: Values) -> tuple[Any, ...]:
    """The values of `_LAYOUT`. The receiver's size matters only if the patches' radius is held."""
    *others, radius, r_R = _layout_values(v)
    return *others, radius, FIELDS["r_R"].default if radius is None else r_R


def _scenario(v: Values) -> Scenario:
    """A scenario with these patches, and nothing else in the way."""
    given = dict(zip(_LAYOUT, _layout(v), strict=True))
    return Scenario(**given, r_0=2 * given["r_R"])


def _range(values: Values, name: str, stops: Sequence[float], checks: Sequence[Check]) -> Range:
    # A check that fails already would lock the field, so the next one applies.
    check = next((check for check in checks if not check(values)), None)
    if check is None:
        return Range()

    def obstacle(value: float) -> str:
        return check({**values, name: value})

    def end(way: Sequence[float]) -> End | None:
        if not way or not obstacle(way[-1]):
            return None
        first = bisect_left(way, True, hi=len(way) - 1, key=lambda stop: bool(obstacle(stop)))
        return End(way[first - 1] if first else now, obstacle(way[first]))

    now = values[name]
    below = bisect_left(stops, now)
    return Range(end(stops[:below][::-1]), end(stops[below:]))


@cached(megabytes=1)
def _group_ranges(
    names: tuple[str, ...], given: tuple[float, ...], stops: Stops, vesicles: bool
) -> dict[str, Range]:
    """The ranges of fields that constrain only one another."""
    values = dict(zip(names, given, strict=True))
    return {name: _range(values, name, stops(name), _checks(name, vesicles)) for name in names}


@cached(megabytes=4)
def _patch_ranges(layout: tuple[Any, ...], stops: Stops) -> dict[str, Range]:
    """The ranges of the fields that move the patches. Seeds that work form no range."""
    values = dict(zip(_LAYOUT, layout, strict=True))
    distribution = values["distribution"]
    if distribution == "custom" and all(row[2] for row in values["custom_patches"]):
        return {}
    # Only the size that is held can move. With a radius, a smaller receiver has less room.
    sizes = ("coverage",) if values["patch_radius"] is None else ("patch_radius", "r_R")
    return {
        name: _range(values, name, stops(name), [_forecast, partial(_forecast, formula=False)])
        for name in ("N_p", "region_fraction", "size_spread", *sizes)
        if distribution in FIELDS[name].applies.get("distribution", [distribution])
    }


def _inside(v: Values) -> str:
    return "The transmitter would be inside the receiver." * bool(v["r_0"] <= v["r_R"])


def _touching(v: Values) -> str:
    return "The transmitter would touch the receiver." * touches(v["r_T"], v["r_R"], v["r_0"])


def _too_many(v: Values) -> str:
    over = v["N_v"] * v["eta"] > MAX_MOLECULES_PER_BIT
    return f"A bit would take over {MAX_MOLECULES_PER_BIT:,} molecules." if over else ""


def _forecast(v: Values, formula: bool = True) -> str:
    """`_unusable`, with a stand-in on the safe side for a layout that needs a search."""
    if v["distribution"] == "random" and v["N_p"] > 1:
        radius = v["patch_radius"]
        coverage = covered(v["N_p"], radius, v["r_R"]) if radius else v["coverage"]
        crowded = coverage > _RANDOM_COVERAGE
        return "Random patches may run out of room." if crowded else _unsuited(v) * formula
    if v["distribution"] == "optimised":
        if v["N_p"] > MAX_PATCHES:
            return "The optimiser takes no more patches."
        return _unusable({**v, "distribution": "even"}, formula).replace("would", "might")
    return _unusable(v, formula)


def _unsuited(v: Values) -> str:
    if v["N_p"] > 1 and v["formula"] == "single":
        return "The chosen formula is for one patch."
    if v["N_p"] > 1 and v["size_spread"] > 1 and v["formula"] in ("identical", "mean_field"):
        return "The chosen formula is for equal patches."
    return ""


def _unusable(v: Values, formula: bool = True) -> str:
    largest = v["coverage"] * v["size_spread"]  # if all were as large as one can be
    if _usual(v) and v["patch_radius"] is None and largest <= _SAFE_COVERAGE:
        return ""
    return _unusable_layout(_layout(v), formula)


def _usual(v: Values) -> bool:
    return bool(v["distribution"] == "even" and v["formula"] == "auto")


@cached(megabytes=2)
def _unusable_layout(layout: tuple[Any, ...], formula: bool) -> str:
    v = dict(zip(_LAYOUT, layout, strict=True))
    try:
        s = _scenario(v)
    except InputError as problem:
        if v["distribution"] == "region":
            return "The patches would not fit in their region."
        if v["distribution"] == "custom" and problem.field == "coverage":
            return "Patches without a size would vanish."
        return "The patches would overlap."
    if not formula:
        return ""
    if s.distribution != "custom" and (unsuited := _unsuited(v)):
        return unsuited
    if (s.N_p > _MANY_PATCHES or _usual(v)) and s.coverage <= _SAFE_COVERAGE:
        return ""
    try:
        if _COSTLY_PATCHES < s.N_p <= MAX_PATCHES and s.distribution in ("even", "region"):
            s = s.replace(N_p=MAX_PATCHES + 1, coverage=s.coverage)
        capacitance(s)
    except InputError:
        return "The paper's formula would fail."
    return ""


def _fitting_size(v: Values, name: str) -> float:
    """The coverage or radius, or the one that its refusal suggests, which saves failed searches."""
    try:
        _scenario(v)
    except InputError as problem:
        if isinstance(problem.suggestion, float):
            return NUMBERS[name].nearest(problem.suggestion)
    return float(v[name])
