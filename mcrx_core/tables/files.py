"""From the bytes of a file in any format to rows of cells."""

from mcrx_core.basics import MEGABYTE, InputError
from mcrx_core.tables.cells import Row
from mcrx_core.tables.contents import TableReading
from mcrx_core.tables.text import text_rows
from mcrx_core.tables.workbook import workbook_rows

MAX_FILE_BYTES = 5 * MEGABYTE

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an xls or password-protected workbook. Save it as plain xlsx or CSV",
    b"\x93NUMPY": "a binary NumPy file. Save the array with numpy.savetxt",
    b"MATLAB 5.0": "a binary MATLAB file. Save the matrix with writematrix",
    b"MATLAB 7.3": "a binary MATLAB file. Save the matrix with writematrix",
}


def read_rows(data: bytes, reading: TableReading) -> list[Row]:
    """The filled rows of a text file or a workbook. How they were read goes into `reading`."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than {MAX_FILE_BYTES // MEGABYTE} MB. Keep only the columns with "
            f"{reading.contents.columns}."
        )
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"This is {what}.")
    if data.startswith(b"PK\x03\x04"):
        reading.options.pop("encoding", None)  # these two belong to text
        reading.options.pop("separator", None)
        rows = workbook_rows(data, reading)
    else:
        rows = text_rows(data, reading)
    if not rows:
        raise InputError(f"The file is empty. Give one {reading.contents.singular} to a row.")
    return rows
