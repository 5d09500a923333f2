"""A profile's sheet: which column is which, and the factors and weights that they hold."""

import math
import re
from collections.abc import Sequence

import numpy as np

from networks.arrays import Floats
from networks.errors import Fault, Findings, InputError
from networks.profiles.profile import Profile, factor_name
from networks.profiles.time_columns import TIME_ROLES, Cells, period_times
from networks.profiles.timing import Place
from networks.tables.cells import PERCENT, CellError, NumberReader, as_text, looks_numeric, read_cell
from networks.tables.header import column_letter, likeliest_header
from networks.tables.schema import Column, plain
from networks.tables.sheet import Sheet

ROLES = {
    "date": (
        "timestamp",
        "datetime",
        "date",
        "datum",
        "dateandtime",
        "start",
        "localtime",
        "utc",
        "timeutc",
        "timestamputc",
    ),
    "clock": ("hour", "time", "hr", "h", "hourofday", "hourofyear", "hourending", "timeofday", "timeh"),
    "period": ("period", "step", "interval", "quarterhour", "timestep"),
    "day": ("day", "typicalday", "daytype", "season", "month"),
    "days": ("days", "weight", "daysperyear", "weightdays", "dayweight"),
    "duration_h": ("durationh", "duration", "hours", "weighth", "weighthours"),
}
# No load or unit runs at this many times its rating, so such a value is a percentage or a power.
LARGEST_FACTOR = 5.0
REMEDY = "give a factor such as 0.8, or put % in the header"
AMOUNT = Column("amount", "A factor or a weight.", low=0)
ROLE_OF = {spelling: role for role, spellings in ROLES.items() for spelling in spellings}


def read_profile(sheet: Sheet, findings: Findings) -> Profile:
    top, is_known = likeliest_header(sheet, lambda row: any(map(_is_known_header, row)))
    rows = {n: row for n, row in enumerate(sheet.rows[top + 1 :], top + 2) if any(cell is not None for cell in row)}
    if is_known < 1 or not rows:
        cause = "a profile needs a header, such as hour, load_factor, pv_factor, and rows under it"
        raise InputError(Fault(cause, sheet.label))

    by_role: dict[str, list[Cells]] = {role: [] for role in (*ROLES, "factor")}
    for position, cell in enumerate(sheet.rows[top]):
        values = [row[position] if position < len(row) else None for row in rows.values()]
        column = Cells(
            "" if cell is None else as_text(cell), values, Place(sheet.label, list(rows), column_letter(position))
        )
        if cell is not None:
            by_role[ROLE_OF.get(plain(column.header), "factor")].append(column)
        elif position == 0 and values[0] is not None and not _names_times(sheet.rows[top]):
            by_role["clock"].append(column)  # pandas leaves its index without a header

    amounts = (cell for role in ("factor", "days", "duration_h") for column in by_role[role] for cell in column.values)
    reader = NumberReader({cell for cell in amounts if isinstance(cell, str)}, sheet.delimiter)
    factors = _factors(by_role["factor"], sheet.label, top + 1, reader, findings)
    days, durations = (
        _amounts(by_role[role][0], math.inf, reader, findings) if by_role[role] else None
        for role in ("days", "duration_h")
    )
    findings.raise_faults()

    labels, step_h = period_times(by_role, reader, findings)
    hours = (np.full(len(rows), step_h) if durations is None else durations) * (1 if days is None else days)
    if not hours.sum() > 0:
        raise InputError(Fault("the periods' durations or weights are all zero", sheet.label))
    return Profile(sheet.label, labels, hours, factors, tuple(findings.warnings))


def says_percent(header: str) -> bool:
    return plain(header).endswith(("pct", "percent"))


def _is_known_header(cell: object) -> bool:
    return isinstance(cell, str) and (plain(cell) in ROLE_OF or factor_name(cell) == "load")


def _names_times(header: Sequence[object]) -> bool:
    return any(ROLE_OF.get(plain(str(cell))) in TIME_ROLES for cell in header)


def _factors(
    columns: list[Cells], label: str, header_row: int, reader: NumberReader, findings: Findings
) -> dict[str, Floats]:
    factors: dict[str, Floats] = {}
    for column in columns:
        name, where = factor_name(column.header), (label, header_row, column.place.column)
        if not any(re.match(r"[\d.,+-]+\s*%?$", str(cell)) or looks_numeric(cell) for cell in column.values):
            findings.warn(f"'{column.header}' holds no numbers, so it is ignored", *where)
        elif name in factors:
            findings.fault(f"two columns give the profile '{name}'", *where)
        else:
            factors[name] = _amounts(column, LARGEST_FACTOR, reader, findings)
    if not factors:
        findings.fault("there is no column of factors, such as load_factor", label, header_row)
    return factors


def _amounts(column: Cells, largest: float, reader: NumberReader, findings: Findings) -> Floats:
    """Only a column's first fault is given, since the rest are mostly the same."""
    header, cells, place = column
    values, in_percent = np.zeros(len(cells)), says_percent(header)
    for index, cell in enumerate(cells):
        try:
            if isinstance(cell, str) and cell.endswith("%") and not in_percent:
                raise CellError(f"'{cell}' is a percentage; {REMEDY}")
            value = None if cell is None else read_cell(cell, AMOUNT, PERCENT if in_percent else 1.0, reader)
            if value is None:
                raise CellError("the value is missing")
            if value > largest:
                raise CellError(f"{value:g} looks like a percentage or a power; {REMEDY}")
            values[index] = value
        except CellError as error:
            findings.faults.append(place.fault(index, f"{header}: {error}"))
            return values
    if in_percent and 0 < values.max() <= LARGEST_FACTOR * PERCENT / 2:
        cause = f"{header}: these look like factors; take the % out of the header"
        findings.faults.append(place.fault(int(values.argmax()), cause))
    return values
