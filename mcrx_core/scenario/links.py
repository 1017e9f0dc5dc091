"""A scenario as the query string of a link, and back.

A link holds only what differs from the defaults, under the fields' own names.
"""

import difflib
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, urlencode

from mcrx_core.basics import Field, InputError, quoted
from mcrx_core.scenario.parameters import FIELDS, Scenario

_MAX_KEYS = 200
_MAX_REPAIRS = 4


class Reading(NamedTuple):
    """The result of reading a link.

    If there are `problems`, `scenario` is the valid rest. `unknown` lists keys that mean nothing
    here, which do not affect it.
    """

    scenario: Scenario
    options: dict[str, Any]
    problems: list[InputError]
    unknown: list[InputError]


def to_query(scenario: Scenario) -> str:
    """A scenario as the query string of a link, which `from_query` reads back exactly.

    Args:
        scenario: Any scenario.
    Returns:
        The fields that differ from their defaults, with no leading “?”.

    >>> to_query(Scenario(N_p=13, coverage=0.1))
    'N_p=13&coverage=0.1'
    """
    return encode(scenario_texts(scenario))


def from_query(link: str) -> Scenario:
    """The scenario in the query string of a link.

    Args:
        link: The part of the link after “?”, with or without that mark.
    Returns:
        The `Scenario`. Fields left out take their defaults.
    Validity:
        Only a scenario's fields may appear. An `InputError` names the first key that is unknown,
        repeated or out of range.
    """
    reading = read_query(link)
    for problem in reading.problems + reading.unknown:
        raise problem
    return reading.scenario


def scenario_texts(scenario: Scenario) -> dict[str, str]:
    """The settings that differ from the defaults, as a link writes them."""
    return {name: FIELDS[name].text(value) for name, value in scenario.changes().items()}


def encode(texts: Mapping[str, str]) -> str:
    return urlencode(texts, quote_via=quote, safe=",;")


def read_query(query: str, options: Mapping[str, Field] | None = None) -> Reading:
    """Read all that is valid in a query string, which may also hold the given `options`."""
    options = options or {}
    fields = {**FIELDS, **options}
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    values: dict[str, Any] = {}
    problems, unknown = [], []
    if len(pairs) > _MAX_KEYS:
        problems.append(InputError(f"The link has over {_MAX_KEYS} settings. Remove some."))
    given: dict[str, list[str]] = {}
    for key, text in pairs[:_MAX_KEYS]:
        given.setdefault(key.strip(), []).append(text)
    for key, texts in given.items():
        if key not in fields:
            unknown.append(unknown_key(key, fields))
        elif len(texts) > 1:
            complaint = f"is given {len(texts)} times, first as {quoted(texts[0])}. Keep one."
            problems.append(fields[key].refuse(complaint, texts[0]))
        else:
            try:
                values[key] = fields[key].parse(texts[0])
            except InputError as problem:
                problems.append(problem)
    chosen = {name: values.pop(name, field.default) for name, field in options.items()}
    scenario, clash = _valid_rest(values)
    # A bad value falls back to its default. If that default conflicts, do not blame the user.
    if clash and not any(problem.field in FIELDS for problem in problems):
        problems.append(clash)
    return Reading(scenario, chosen, problems, unknown)


def unknown_key(key: str, fields: Mapping[str, Field]) -> InputError:
    """The error for a key that is not among `fields`, with the likeliest one meant."""
    names = {name.lower(): name for name in fields}
    close = difflib.get_close_matches(key.lower()[:50], names, n=1)
    cure = f"Did you mean {names[close[0]]}?" if close else "Remove it."
    return InputError(f"{quoted(key)} is not a setting. {cure}", key)


def _valid_rest(values: dict[str, Any]) -> tuple[Scenario, InputError | None]:
    """The scenario, or else the first objection and a scenario that keeps what it can."""
    first = None
    for _ in range(_MAX_REPAIRS):
        try:
            return Scenario(**values), first
        except InputError as clash:
            first = first or clash
            if clash.field in values:
                values = {key: value for key, value in values.items() if key != clash.field}
            elif clash.field and clash.suggestion is not None:
                values = {**values, clash.field: clash.suggestion}
    return Scenario(), first
