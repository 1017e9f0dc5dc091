"""Patch layouts in files: text and xlsx, as spreadsheets, MATLAB, NumPy and pandas save them."""

from mcrx_core.patch_files.options import READ_CHOICES, ReadOptions
from mcrx_core.patch_files.read import AssumptionWarning, examine_patches, read_patches
from mcrx_core.patch_files.reading import Reading
from mcrx_core.patch_files.write import patches_csv, patches_xlsx, write_patches
from mcrx_core.tables.files import MAX_FILE_BYTES
from mcrx_core.tables.workbook import MAX_UNPACKED_BYTES

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_UNPACKED_BYTES",
    "READ_CHOICES",
    "AssumptionWarning",
    "ReadOptions",
    "Reading",
    "examine_patches",
    "patches_csv",
    "patches_xlsx",
    "read_patches",
    "write_patches",
]
