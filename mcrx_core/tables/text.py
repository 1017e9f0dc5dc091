"""From the bytes of a text file to rows of cells."""

import csv
import re
from collections.abc import Iterator

from mcrx_core.basics import InputError, quoted
from mcrx_core.tables.cells import COMMENT, Row, holds_numbers, is_number
from mcrx_core.tables.contents import TableReading

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "utf-32-le": "UTF-32",
    "utf-32-be": "UTF-32, big-endian",
    "cp1252": "Windows-1252",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
    "cp1253": "Windows-1253",
    "cp932": "Shift JIS",
    "gbk": "GBK",
    "cp949": "Windows-949",
}
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_MAX_LINES = 200_000  # empty ones too
_MAX_LINE_LENGTH = 10_000
_SAMPLE = 50  # lines from each end that decide the separator

_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1253", "cp932", "gbk", "cp949")
# Digits are the same in every code page, so the one that decodes most of these is chosen.
_UNIT_OR_SYMBOL = re.compile(r"(?<![^\0-@\[_])(°|[µμ]m²?|θ|φ)(?![^\0-@\[\]_])")
_LINE_END = re.compile(r"\r\n|\r|\n")
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([\t;|, ])"?[\t;|, ]*', re.IGNORECASE)
_END_COMMENT = re.compile(r"(?<=[\d.])[ \t]+(#\s|%\s+[a-z]{2}|//).*", re.IGNORECASE)


def text_rows(data: bytes, reading: TableReading) -> list[Row]:
    """The rows of a text file. The encoding and the separator go into `reading`."""
    options, item = reading.options, reading.contents.singular
    encoding = options["encoding"] = options.get("encoding") or _encoding(data)
    lines = _LINE_END.split(_decoded(data, encoding), maxsplit=_MAX_LINES)
    if len(lines) > _MAX_LINES:
        raise InputError(f"There are over {_MAX_LINES:,} rows. Delete those that hold no {item}.")
    for number, line in enumerate(lines, 1):
        if len(line) > _MAX_LINE_LENGTH:
            raise InputError(f"Row {number} is too long for a {item}. Give one {item} to a row.")
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0])
    if declared:
        lines[0] = ""
    separator = options.get("separator") or (declared[1] if declared else _separator(lines))
    options["separator"] = separator
    name = ENCODINGS.get(encoding, encoding)
    reading.description.append(f"Text in {name}, with {SEPARATORS[separator]} between the columns.")
    return reading.contents.filled_rows(_rows(lines, separator))


def split(line: str, separator: str) -> list[str]:
    """The cells of one line, unquoted and trimmed. A space stands for any run of white space."""
    if separator == " ":
        line = " ".join(line.split())
    cells = line.split(separator)
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip().strip("'") for cell in cells]


def _encoding(data: bytes) -> str:
    for encoding in _WIDE_ENCODINGS:
        if data.startswith("\ufeff".encode(encoding)):  # the byte-order mark
            return encoding
    head = data[:4000]
    if head.count(0) > len(head) / 4:  # wide characters, whose high bytes are mostly zero
        width = 4 if head.count(0) > 0.6 * len(head) else 2
        little = head[width - 1 :: width].count(0) > head[::width].count(0)
        return f"utf-{8 * width}-{'le' if little else 'be'}"
    if _can_decode(data, "utf-8"):
        return "utf-8"
    pages = [page for page in _CODE_PAGES if _can_decode(data, page)]
    return max(pages, key=lambda page: len(_UNIT_OR_SYMBOL.findall(head.decode(page, "ignore"))))


def _can_decode(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"This is not text in the encoding {quoted(encoding)}. Set encoding, or save the "
            "file as CSV in UTF-8.",
            "encoding",
        ) from None
    if control := _CONTROL.search(text):
        row = len(_LINE_END.findall(text, 0, control.start())) + 1
        raise InputError(
            f"Row {row} holds a control character, so this is not plain text. Save the file as "
            "CSV or xlsx, or set encoding.",
            "encoding",
        )
    return _INVISIBLE.sub("", text)


def _separator(lines: list[str]) -> str:
    """The separator that gives the most rows of numbers."""
    lines = [line for line in lines if not COMMENT.match(line) and line.strip("\t;|, ")]
    sample = [line[:1000] for line in lines[:_SAMPLE] + lines[_SAMPLE:][-_SAMPLE:]]
    scores = {}
    for separator in SEPARATORS:
        rows = [row.cells for row in _rows(sample, separator) if holds_numbers(row.cells)]
        words = sum(cell != "" and not is_number(cell) for cells in rows for cell in cells)
        scores[separator] = len(rows), -words
    best = max(scores, key=scores.__getitem__)
    if not scores[best][0]:  # no numbers at all, and the message should still find the header
        return next((mark for mark in scores if any(mark in line for line in sample)), ",")
    # Commas and spaces also occur within cells, so the others win if they come close.
    return next((mark for mark in "\t;|" if 2 * scores[mark][0] >= scores[best][0]), best)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if comment := COMMENT.match(line):
            line = line[comment.end() :]
        else:
            for _ in range(_continuation(lines, number, separator)):
                line += " " + next(numbered)[1]
            if '"' not in line:
                line = _END_COMMENT.sub("", line)
        yield Row(number, split(line, separator), line, bool(comment))


def _continuation(lines: list[str], number: int, separator: str) -> int:
    """How many more lines a quoted cell takes, if line `number` leaves one open."""
    line = lines[number - 1]
    if line.count('"') % 2 and line.rpartition('"')[0][-1:] in ("", separator):
        for extra, later in enumerate(lines[number : number + 10], 1):
            if later.count('"') % 2:
                return extra if later.partition('"')[2][:1] in ("", separator) else 0
    return 0
