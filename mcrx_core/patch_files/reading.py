"""The account of how a file was read."""

from dataclasses import dataclass, field
from typing import ClassVar

from mcrx_core.basics.errors import InputError
from mcrx_core.geometry.patch_rows import MAX_PATCHES, PatchRows
from mcrx_core.patch_files.options import ReadOptions
from mcrx_core.tables.contents import Contents

_PATCHES = Contents("patch", "patches", "the positions and sizes", MAX_PATCHES)
MAX_ROWS, filled_rows = _PATCHES.max_rows, _PATCHES.filled_rows  # as release 0.1 named them


@dataclass
class Reading:
    """A file's patches and how they were read, as far as the reading got.

    Rows of the file are numbered from 1, as an editor or a spreadsheet shows them.
    """

    contents: ClassVar[Contents] = _PATCHES

    name: str
    # The options given, and those that the file settled. They fill a page's select boxes.
    options: ReadOptions
    rows: PatchRows = ()
    row_numbers: tuple[int, ...] = ()  # where each patch stands in the file
    overlaps: tuple[tuple[int, int], ...] = ()  # indices into `rows`
    # What `read_patches` raises. Its `field` names the option that may cure it, if one can.
    error: InputError | None = None
    sheets: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()  # one for each column, empty where the file gives none
    preview: tuple[tuple[str, ...], ...] = ()  # the first rows of data, as written
    description: list[str] = field(default_factory=list)  # plain sentences
    # What the file left open and convention settled. The user should see and check these.
    assumptions: list[str] = field(default_factory=list)
