"""The options that correct the reading of a patch file."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, TypedDict, cast

from mcrx_core.basics import InputError, Number, quoted
from mcrx_core.scenario import FIELDS
from mcrx_core.tables.text import ENCODINGS, SEPARATORS


class ReadOptions(TypedDict, total=False):
    """How to read a file. Whatever is missing or None is taken from the file itself.

    Attributes:
        columns: A role for each column from the left. The rest are ignored.
        angle_unit, size_unit, encoding, separator, decimal: See `READ_CHOICES` for their values,
            and for the roles.
        r_R: The receiver's radius in µm, which turns lengths and areas into shares.
        sheet: The name of a workbook's sheet.
        first_row: The row of the first patch, counted from 1.
    """

    columns: Sequence[str] | None
    angle_unit: str | None
    size_unit: str | None
    r_R: float | None
    encoding: str | None
    separator: str | None
    decimal: str | None
    sheet: str | None
    first_row: int | None


# Values and labels for select boxes. Any other encoding that Python knows is accepted too.
READ_CHOICES: Mapping[str, Mapping[str, str]] = MappingProxyType(
    {
        "columns": {
            "theta": "polar angle θ",
            "phi": "azimuth φ",
            "latitude": "latitude",
            "longitude": "longitude",
            "x": "x",
            "y": "y",
            "z": "z",
            "size": "size",
            "ignore": "not used",
        },
        "angle_unit": {"degrees": "degrees", "radians": "radians"},
        "size_unit": {
            "share": "shares of the surface",
            "percent": "per cent of the surface",
            "radius_um": "radii in µm",
            "radius_nm": "radii in nm",
            "radius_m": "radii in m",
            "diameter_um": "diameters in µm",
            "diameter_nm": "diameters in nm",
            "area_um2": "areas in µm²",
            "area_nm2": "areas in nm²",
        },
        "encoding": ENCODINGS,
        "separator": SEPARATORS,
        "decimal": {".": "decimal points", ",": "decimal commas"},
    }
)

_FIRST_ROW = Number(name="first_row", label="first patch", help="", limits=(1, 1e7), integer=True)


def checked(options: ReadOptions) -> ReadOptions:
    """The options that are set, or an `InputError` that says which values are allowed."""
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for name, value in given.items():
        if name not in ReadOptions.__annotations__:
            known = ", ".join(ReadOptions.__annotations__)
            raise InputError(f"There is no option {quoted(name)}. Use any of: {known}.", name)
        if name == "columns":
            roles = value.replace(",", " ").split() if isinstance(value, str) else value
            if not isinstance(roles, Sequence):
                raise InputError("columns must be a list of roles, such as theta, phi.", name)
            given[name] = tuple(_choice(name, role) for role in roles)
        elif name == "r_R":
            given[name] = FIELDS[name].check(value)
        elif name == "first_row":
            given[name] = _FIRST_ROW.check(value)
        elif name in ("encoding", "sheet"):
            given[name] = str(value)
        else:
            _choice(name, value)
    return cast(ReadOptions, given)


def _choice(name: str, value: object) -> str:
    if isinstance(value, str) and value in READ_CHOICES[name]:
        return value
    allowed = ", ".join(map(repr, READ_CHOICES[name]))
    raise InputError(f"{name} cannot be {quoted(value)}. Use one of: {allowed}.", name)
