"""Which column holds what: from the headings, or from the numbers where only one reading fits."""

import math
from collections.abc import Sequence

import numpy as np

from mcrx_core.basics import Floats, InputError
from mcrx_core.patch_files.headings import POSITIONS, gives_position, understand
from mcrx_core.patch_files.positions import ROUNDING, off_sphere
from mcrx_core.patch_files.reading import Reading
from mcrx_core.patch_files.table import Table, numeric_columns
from mcrx_core.patch_files.values import Column, patch_rows, read_column, settle_decimal
from mcrx_core.tables.cells import counts_up

Roles = dict[str, int]  # the column of each role that is in use

_SYSTEMS = (
    ("theta", "phi"),
    ("latitude", "longitude"),
    ("latitude", "phi"),
    ("theta", "longitude"),
    ("x", "y", "z"),
)
_SIZES = ("share", "area", "radius", "diameter", "size", "a", "r")  # the most direct first
_SAY_WHICH = "Add a header such as “theta,phi”, “latitude,longitude” or “x,y,z”, or set columns."


def find_roles(table: Table, reading: Reading) -> Roles:
    """The columns of one position, and of the size if there is one."""
    if (given := reading.options.get("columns")) is not None:
        return _given(given, table)
    quantities = [understand(header).quantity for header in table.headers]
    if gives_position(set(quantities)):
        return _named(quantities, table, reading)
    if known := [i for i, quantity in enumerate(quantities) if quantity in POSITIONS]:
        raise InputError(
            f"The header names {table.label(known[0])}, but not the rest of a position. "
            + _SAY_WHICH.replace("Add", "Use"),
            "columns",
        )
    return _inferred(quantities, table, reading)


def _given(given: Sequence[str], table: Table) -> Roles:
    used = [role for role in given if role != "ignore"]
    if sorted(used) not in [sorted((*s, *size)) for s in _SYSTEMS for size in ((), ("size",))]:
        raise InputError(
            f"The columns {', '.join(used) or 'chosen'} do not give one position. Choose theta "
            "and phi, latitude and longitude, or x, y and z, each once, and at most one size.",
            "columns",
        )
    roles = {role: given.index(role) for role in used}
    if max(roles.values()) >= len(table.headers):
        raise InputError(
            f"columns lists {len(given)} roles for {len(table.headers)} columns. Give one role "
            "to each column.",
            "columns",
        )
    return roles


def _named(quantities: list[str], table: Table, reading: Reading) -> Roles:
    system = next(system for system in _SYSTEMS if set(system) <= set(quantities))
    size = [quantity for quantity in _SIZES if quantity in quantities][:1]
    roles = {}
    for quantity in (*system, *size):
        first, *others = (i for i, found in enumerate(quantities) if found == quantity)
        units = [understand(table.headers[i]).unit for i in (first, *others)]
        if len(set(units)) < len(units) or (others and "" in units):
            raise InputError(
                f"Both {table.label(first)} and {table.label(others[0])} give the {quantity}. "
                "Delete one, or set columns.",
                "columns",
            )
        roles[quantity if quantity in POSITIONS else "size"] = first
    if not size:
        for column in numeric_columns(table.rows):
            spare = column < len(quantities) and not quantities[column]
            if spare and not counts_up([row.cell(column) for row in table.rows]):
                reading.assumptions.append(
                    f"The numbers in {table.label(column)} were not used. If they are sizes, "
                    "head them “share”, “area (%)” or “radius (µm)”, or set columns."
                )
    return roles


def _inferred(quantities: list[str], table: Table, reading: Reading) -> Roles:
    columns = [i for i in numeric_columns(table.rows) if i < len(quantities)]
    table = patch_rows(table, columns, Reading(reading.name, reading.options))
    for row in table.rows if not any(table.headers) else ():
        if len(extra := numeric_columns([row])) > len(columns) and reading.options.get("separator"):
            raise InputError(
                f"Row {row.number} has {len(extra)} numbers, and most rows have {len(columns)}. "
                "Give every row the same columns."
            )
    if len(columns) > 2 and counts_up([row.cell(columns[0]) for row in table.rows]):
        if len(table.rows) > 4 or (len(columns) > 3 and len(table.rows) > 2):
            columns = columns[1:]
        elif len(table.rows) > 1 and len(columns) == 3:
            raise InputError(
                f"Column {columns[0] + 1} could be an index or a coordinate. {_SAY_WHICH}",
                "columns",
            )
    sized = [i for i in columns if quantities[i] in _SIZES][:1]
    columns = [i for i in columns if i not in sized] + sized
    if not 2 <= len(columns) - len(sized) <= len(columns) <= 4:
        raise InputError(
            f"There are {len(columns)} columns of numbers, and no header says what they are. "
            f"Give one patch to a row. {_SAY_WHICH}",
            "columns",
        )
    settle_decimal(table, columns, reading)
    scratch = Reading(reading.name, reading.options)
    data = [
        read_column(table, column, "size" if i == len(columns) - 1 > 1 else "", scratch)
        for i, column in enumerate(columns)
    ]
    roles = _roles_from_values(
        data, bool(sized), reading.options.get("angle_unit") or table.angle_unit
    )
    reading.description.append("The ranges of the numbers show which column is which.")
    return dict(zip(roles, columns, strict=False))


def _roles_from_values(data: list[Column], sized: bool, angle_unit: str | None) -> tuple[str, ...]:
    """The roles of two to four columns, of which the last is known to be a size if `sized`."""
    values = [column.values for column in data]
    on_sphere = len(data) - sized >= 3 and _on_sphere(np.column_stack(values[:3]))
    if len(data) == 4 and on_sphere:
        return "x", "y", "z", "size"
    last = values[-1][~np.isnan(values[-1])]
    shares = sized or data[-1].unit or (np.all(last > 0) and last.sum() < 1)
    if len(data) == 2 or (len(data) == 3 and shares and not on_sphere):
        return *_angle_roles(data[0], data[1], angle_unit), "size"
    if len(data) == 3 and on_sphere and not shares:
        return "x", "y", "z"
    cause = "could be x, y, z or two angles and a size"
    if not on_sphere:
        cause = "are neither points on one sphere nor two angles and a share of the surface"
    raise InputError(
        f"The numbers from row {data[0].row_numbers[0]} on {cause}. {_SAY_WHICH}", "columns"
    )


def _on_sphere(points: Floats) -> bool:
    if np.isnan(points).any() or off_sphere(points).any():
        return False
    # Angles in radians beside a large, constant r have nearly one length too.
    constant = np.abs(points[0, np.ptp(points, axis=0) == 0])
    return not np.any(constant > 0.95 * np.linalg.norm(points[0]))


def _angle_roles(first: Column, second: Column, unit: str | None) -> tuple[str, str]:
    largest = max(np.abs(first.values).max(), np.abs(second.values).max())
    unit = unit or first.unit or second.unit or ("degrees" if largest > 6.3 else "radians")
    half_turn = 180 if unit == "degrees" else math.pi + ROUNDING
    fits = []
    for polar, order in ((first.values, 1), (second.values, -1)):
        if polar.min() >= 0 and polar.max() <= half_turn:
            fits.append(("theta", "phi")[::order])
        # Two patches cannot share the pole, so a ring at 90° is the equator.
        at_pole = np.sum(np.abs(polar - half_turn / 2) < 2 * ROUNDING)
        if np.abs(polar).max() <= half_turn / 2 + ROUNDING and at_pole < 2:
            fits.append(("latitude", "longitude")[::order])
    if not first.values.any() or not second.values.any():  # nor can all lie on a pole
        zero = 1 if first.values.any() else 0
        fits = [fit for fit in fits if fit[zero] != "theta" or len(first.values) == 1]
    if len(fits) == 1:
        return fits[0][0], fits[0][1]
    if not fits:
        a, b = (c.at((c.values < 0) | (c.values > half_turn)) for c in (first, second))
        cause = f"Neither column can be a polar angle or a latitude in {unit}. {a}. {b}. Correct"
        raise InputError(f"{cause} the row that is wrong, or set columns.", "columns")
    headers = " or ".join(f"“{','.join(fit)}”" for fit in fits)
    either = len({fit[0] in ("theta", "latitude") for fit in fits}) > 1
    cause = "The angles could be in either order"
    if not either:
        cause = "The angles could be measured from the pole or from the equator"
    raise InputError(
        f"{cause}, and no header says which. Add the header {headers} above row "
        f"{first.row_numbers[0]}, or set columns.",
        "columns",
    )
