"""From a table's cells to numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcrx_core.basics.arrays import Floats
from mcrx_core.basics.errors import InputError
from mcrx_core.basics.fields import quoted
from mcrx_core.geometry.patch_rows import MAX_PATCHES
from mcrx_core.patch_files.grid import Row, is_number, number_parts
from mcrx_core.patch_files.headings import understand, unit_named
from mcrx_core.patch_files.reading import Reading
from mcrx_core.patch_files.table import Table, shown

NO_SIZE = "auto"
_MISSING = ("", "nan", "na", "n/a", "none", "null", "-")
_SUMMARY = re.compile(r"(total|sum|summe|mean|average|count|gesamt)\b", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+")
_COMPASS = {
    "n": ("latitude", 1),
    "s": ("latitude", -1),
    "e": ("longitude", 1),
    "w": ("longitude", -1),
}


class Column(NamedTuple):
    """A column's numbers, NaN where a size is left open, and the unit that the file gives them."""

    label: str
    values: Floats
    unit: str
    row_numbers: Sequence[int]

    def at(self, wrong: np.ndarray) -> str:
        """The start of a message about the first row that is `wrong`."""
        i = int(np.argmax(wrong))
        return f"Row {self.row_numbers[i]} has {self.values[i]:.10g} in {self.label}"


def patch_rows(table: Table, positions: Sequence[int], reading: Reading) -> Table:
    """The table without remarks, totals and repeats of the header."""
    kept, left = [], []
    for row in table.rows:
        placed = any(is_number(row.cell(column)) for column in positions)
        texts = [shown(cell) for cell in row.cells if cell != ""]
        if _SUMMARY.match(texts[0]) or (not placed and _is_remark(texts, table, reading)):
            left.append(row.number)
        else:
            kept.append(row)
    if left:
        listed = ", ".join(map(str, left[:5])) + (" and others" if len(left) > 5 else "")
        rows = "Rows {} hold no patch and were" if left[1:] else "Row {} holds no patch and was"
        reading.assumptions.append(f"{rows.format(listed)} left out.")
    if not 0 < len(kept) <= MAX_PATCHES:
        raise InputError(f"There are {len(kept):,} patches. Use from 1 to {MAX_PATCHES:,}.")
    return table._replace(rows=kept)


def _is_remark(texts: list[str], table: Table, reading: Reading) -> bool:
    if texts == [header for header in table.headers if header]:
        return True
    if not any(character.isalnum() for text in texts for character in text):  # a rule
        return True
    words = len(texts) == 1 or reading.options.get("separator") == " "
    return words and texts[0][0].isalpha() and texts[0].lower() not in (*_MISSING, "inf")


def settle_decimal(table: Table, columns: Sequence[int], reading: Reading) -> None:
    """Put the decimal mark into `reading`, unless the columns leave it in doubt."""
    if "decimal" in reading.options:
        return
    certain: dict[str, str] = {}
    doubtful: dict[str, str] = {}  # marks that might separate thousands
    for column in columns:
        heading = understand(table.headers[column])
        may_be_large = heading.unit in ("nm", "nm2") or heading.quantity in ("x", "y", "z")
        for row in table.rows:
            cell = row.cell(column)
            parts = number_parts(cell) if isinstance(cell, str) else None
            if parts and (mark := parts[0].rstrip("0123456789")[-1:]) in (".", ","):
                grouped = (may_be_large or parts[2] == "nm") and _THOUSANDS.fullmatch(parts[0])
                seen = doubtful if grouped else certain
                if mark not in seen:
                    seen[mark] = f"{quoted(cell)} in row {row.number}"
    if len(certain) == 2:
        raise InputError(
            f"The decimal mark is a point and a comma: {' and '.join(certain.values())}. Use one "
            "of them throughout.",
            "decimal",
        )
    if doubtful and not certain and ("," in doubtful or reading.options.get("separator") == ";"):
        raise InputError(
            f"The mark in {next(iter(doubtful.values()))} could be a decimal mark or separate "
            "thousands. Set decimal.",
            "decimal",
        )
    reading.options["decimal"] = next(iter(certain), ".")


def read_column(table: Table, column: int, role: str, reading: Reading) -> Column:
    """The numbers in a column. Only a size may be missing."""
    label, decimal = table.label(column), reading.options.get("decimal") or "."
    values, blank = np.full(len(table.rows), np.nan), []
    heading = understand(table.headers[column])
    stated = heading.unit if heading.quantity else unit_named(table.headers[column])
    units: dict[str, int] = {}
    for index, row in enumerate(table.rows):
        cell = row.cell(column)
        word = shown(cell).lower()
        if role == "size" and column < len(row.cells) and word in (NO_SIZE, *_MISSING):
            blank += [row.number] * (word != NO_SIZE)
            continue
        parsed = (cell, "") if isinstance(cell, float) else _parse(cell, role, decimal)
        if parsed is None or not abs(parsed[0]) < 1e100:
            raise _not_a_number(row, shown(cell), label, decimal)
        values[index] = parsed[0]
        units.setdefault(parsed[1] or stated, row.number)
    named = {*units, stated} - {"", "?"}
    if len(named) > 1 or ("" in units and named - {"degrees"}):
        raise InputError(
            f"The unit of {label} changes in row {max(units.values())}. Use one unit throughout."
        )
    if 0 < len(blank) < len(values):
        reading.assumptions.append(
            f"Row {blank[0]} has no size{', nor have others' if blank[1:] else ''}. Such patches "
            "divide what the rest leave of the coverage."
        )
    return Column(label, values, named.pop() if named else stated, [r.number for r in table.rows])


def _parse(text: str, role: str, decimal: str) -> tuple[float, str] | None:
    parts = number_parts(text)
    if parts is None:
        return None
    digits, power, suffix = parts
    whole, _, fraction = digits.partition(decimal)
    if role in ("size", "x", "y", "z") and _THOUSANDS.fullmatch(whole):
        whole = re.sub("[.,]", "", whole)
    try:
        value = float(f"{whole}.{fraction}e{power}")
    except ValueError:
        return None
    if compass := _COMPASS.get(suffix.lstrip("° ")):
        return (compass[1] * value, "degrees") if role == compass[0] and value >= 0 else None
    if suffix and not unit_named(suffix):
        return None
    return value, unit_named(suffix) if suffix else ""


def _not_a_number(row: Row, text: str, label: str, decimal: str) -> InputError:
    if not text:
        return InputError(f"Row {row.number} has nothing in {label}. Fill it in or delete the row.")
    cure = f"Write a plain number, such as 1{decimal}5, or delete the row."
    if text.startswith("="):
        cure = "The formula has no saved result. Open the file in a spreadsheet and save it."
    return InputError(f"Row {row.number} has {quoted(text)} in {label}, not a number. {cure}")
