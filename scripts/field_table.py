"""Prints the table of parameters in docs/model.md, from their declarations."""

from mcrx_core import FIELDS
from mcrx_core.basics.fields import Choice, Number


def table():
    rows = ["| Field | Symbol | Default | Accepted | Meaning |", "|---|---|---|---|---|"]
    for name, field in FIELDS.items():
        default = f"{field.text(field.default)} {field.unit}".strip() if field.default else ""
        accepted = ""
        if isinstance(field, Number):
            default = field.blank or f"{field.text(field.default)} {field.unit}".strip()
            accepted = ("whole, " if field.integer else "") + field.span.removeprefix("from ")
        if isinstance(field, Choice):
            accepted = ", ".join(field.options)
        rows.append(f"| `{name}` | {field.symbol} | {default} | {accepted} | {field.help} |")
    return "\n".join(rows)


if __name__ == "__main__":
    print(table())
