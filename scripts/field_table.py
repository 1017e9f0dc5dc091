"""Prints the table of parameters in docs/model.md, from their declarations."""

from mcrx_core import FIELDS


def table():
    rows = ["| Field | Symbol | Default | Accepted | Meaning |", "|---|---|---|---|---|"]
    for name, field in FIELDS.items():
        default = getattr(field, "blank", "") or f"{field.text(field.default)} {field.unit}".strip()
        rows.append(f"| `{name}` | {field.symbol} | {default} | {field.accepted} | {field.help} |")
    return "\n".join(rows)


if __name__ == "__main__":
    print(table())
