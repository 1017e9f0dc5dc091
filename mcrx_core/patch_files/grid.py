"""Rows of cells, whatever file they came from, and the numbers in them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mcrx_core.basics.errors import InputError
from mcrx_core.geometry.patch_rows import MAX_PATCHES

MAX_FILE_BYTES = 5 * 2**20
MAX_COLUMNS = 64
MAX_ROWS = 2 * MAX_PATCHES  # that are not empty, which leaves room for titles and comments

Cell = str | float  # only a workbook has floats

COMMENT = re.compile(r"\s*(#(?!N/A|REF!|DIV/0!|VALUE!|NUM!|NAME\?)|%|//)+")
_NUMBER = re.compile(
    r"(?P<digits>[+-]?(?:\d+(?:[.,]\d+)*\.?|[.,]\d+))(?:[ed](?P<power>[+-]?\d{1,3}))?"
    r"\s*(?P<unit>%|°|deg|rad|[unm]?m|[unm]?m2|°?\s?[nsew])?",
    re.ASCII | re.IGNORECASE,
)
_PLAIN = str.maketrans("−–º˚µμ²", "--°°uu2") | {0xFEE0 + c: c for c in range(0x21, 0x7F)}
_DATE = re.compile(r"\d+\.\d\d?\.\d+")
_THIN_SPACE = re.compile(r"(?<=\d)[\xa0\u2009\u202f](?=\d{3}(?!\d)|\D)")


class Row(NamedTuple):
    """A row that is not empty. `line` is its text, if it has one."""

    number: int
    cells: Sequence[Cell]
    line: str = ""
    comment: bool = False

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """Columns up to the last that is filled."""
        return max((i for i, cell in enumerate(self.cells, 1) if cell != ""), default=0)


def number_parts(text: str) -> tuple[str, str, str] | None:
    """The digits, power of ten and unit of a number, or None if the text is not one.

    >>> number_parts("−1,5E-2 µm")
    ('-1,5', '-2', 'um')
    """
    if not text.isascii():
        text = _THIN_SPACE.sub("", text.translate(_PLAIN))
    match = _NUMBER.fullmatch(text)
    return (
        (match["digits"], match["power"] or "0", (match["unit"] or "").lower()) if match else None
    )


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a number, with either decimal mark and perhaps a unit."""
    if isinstance(cell, float):
        return True
    parts = number_parts(cell) if len(cell) < 100 else None
    return parts is not None and not _DATE.fullmatch(parts[0])


def holds_numbers(cells: Sequence[Cell]) -> bool:
    """Whether there are enough numbers for a position."""
    return sum(map(is_number, cells)) >= 2


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    """The rows that are not empty, or an `InputError` as soon as there are too many."""
    kept = []
    for row in rows:
        if len(row.cells) > MAX_COLUMNS and not row.comment and row.width > MAX_COLUMNS:
            raise InputError(
                f"Row {row.number} has more than {MAX_COLUMNS} columns. Give one patch to a row, "
                "and delete the columns that are not needed."
            )
        if any(cell != "" for cell in row.cells):
            kept.append(row._replace(cells=row.cells[:MAX_COLUMNS]))
        if len(kept) > MAX_ROWS:
            raise InputError(f"There are too many rows. Use at most {MAX_PATCHES:,} patches.")
    return kept
