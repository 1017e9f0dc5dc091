"""Messages beside the controls, each with a button that cures it where one can."""

from typing import Literal, NamedTuple

from layouts.page import OPTIONS
from mcrx_core import FIELDS, InputError, Scenario, cautions


class Notice(NamedTuple):
    """`field` is the control to mark. A button labelled `cure` applies `changes` to settings."""

    level: Literal["alert", "warning"]
    text: str
    field: str | None = None
    cure: str = ""
    changes: dict[str, str | None] | None = None


def alert(problem: InputError, prefix: str = "", undo: bool = False) -> Notice:
    """An error, offering its own suggestion, or with `undo` to take the bad value back."""
    notice = Notice("alert", prefix + str(problem), problem.field)
    name, value = problem.field, problem.suggestion
    if name is None:
        return notice
    field = FIELDS.get(name) or OPTIONS.get(name)
    if field and value is not None:
        text = value if isinstance(value, str) else field.text(value)
        return notice._replace(cure=f"Use {text[:20]}", changes={name: text})
    if not undo or (name == "custom_patches"):
        return notice
    default = field.text(field.default) if field else ""
    return notice._replace(cure=f"Use {default}" if default else "Remove it", changes={name: None})


def scenario_warnings(scenario: Scenario) -> list[Notice]:
    """Where the scenario leaves the theory's range. High coverage offers the exact solution."""
    return [
        (offering_exact if caution.field == "coverage" else _warning)(caution.message)
        for caution in cautions(scenario)
    ]


def offering_exact(text: str) -> Notice:
    return Notice("warning", text, None, "Add the exact solution", {"solver": "exact"})


def _warning(text: str) -> Notice:
    return Notice("warning", text)
