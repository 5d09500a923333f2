"""A profile's sheet: which column is which, and the factors and weights that they hold."""

import re
from collections.abc import Sequence

import numpy as np

from networks.arrays import Floats
from networks.errors import Fault, Findings, InputError
from networks.profiles.profile import Profile, factor_name
from networks.profiles.time_columns import period_times
from networks.profiles.timing import Place
from networks.tables.cells import CellError, NumberReader, as_text, looks_numeric, read_cell
from networks.tables.header import column_letter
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
AMOUNT = Column("amount", "A factor or a weight.", low=0)
HEADER_ROWS = 30


def read_profile(sheet: Sheet, findings: Findings) -> Profile:
    roles = {spelling: role for role, spellings in ROLES.items() for spelling in spellings}
    known = (
        any(plain(str(c)) in roles or factor_name(str(c)) == "load" for c in row if isinstance(c, str))
        for row in sheet.rows[:HEADER_ROWS]
    )
    top = next((place for place, is_header in enumerate(known) if is_header), None)
    rows = {
        n: row for n, row in enumerate(sheet.rows[(top or 0) + 1 :], (top or 0) + 2) if any(c is not None for c in row)
    }
    if top is None or not rows:
        raise InputError(
            Fault("a profile needs a header, such as hour, load_factor, pv_factor, and rows under it", sheet.label)
        )
    header = {place: as_text(cell) for place, cell in enumerate(sheet.rows[top]) if cell is not None}
    cells = {place: [row[place] if place < len(row) else None for row in rows.values()] for place in {0, *header}}
    by_role = {role: [p for p, text in header.items() if roles.get(plain(text)) == role] for role in ROLES}
    if not any(by_role[role] for role in ("date", "clock", "period")) and 0 not in header and cells[0][0] is not None:
        by_role["clock"] = [0]  # pandas leaves its index without a header
    amounts = [place for place, text in header.items() if roles.get(plain(text), "days") in ("days", "duration_h")]
    reader = NumberReader({c for place in amounts for c in cells[place] if isinstance(c, str)}, sheet.delimiter)
    values, factors = dict[int, Floats](), dict[str, Floats]()
    for place in amounts:
        is_factor, where = plain(header[place]) not in roles, Place(sheet.label, list(rows), column_letter(place))
        if is_factor and not any(
            re.match(r"[\d.,+-]+\s*%?$", str(c)) or looks_numeric(c) for c in cells[place] if c is not None
        ):
            findings.warn(f"'{header[place]}' holds no numbers, so it is ignored", sheet.label, top + 1, where.column)
            continue
        values[place] = _amounts(cells[place], header[place], is_factor, where, reader, findings)
        if is_factor and factors.setdefault(factor_name(header[place]), values[place]) is not values[place]:
            findings.fault(
                f"two columns give the profile '{factor_name(header[place])}'", sheet.label, top + 1, where.column
            )
    if not factors:
        findings.fault("there is no column of factors, such as load_factor", sheet.label, top + 1)
    findings.raise_faults()
    days, durations = (values[by_role[role][0]] if by_role[role] else None for role in ("days", "duration_h"))
    labels, step_h = period_times(Place(sheet.label, list(rows), ""), cells, by_role, reader, findings)
    hours = (np.full(len(rows), step_h) if durations is None else durations) * (1 if days is None else days)
    if not hours.sum() > 0:
        raise InputError(Fault("the periods' durations or weights are all zero", sheet.label))
    profile = Profile(sheet.label, labels, hours, factors)
    profile.warnings = tuple(findings.warnings)
    return profile


def _amounts(
    cells: Sequence[object], header: str, is_factor: bool, place: Place, reader: NumberReader, findings: Findings
) -> Floats:
    """Only a column's first fault is given, since the rest are mostly the same."""
    values, in_percent = np.zeros(len(cells)), plain(header).endswith(("pct", "percent"))
    for index, cell in enumerate(cells):
        try:
            if isinstance(cell, str) and cell.endswith("%"):
                if not in_percent:
                    raise CellError(f"'{cell}' is a percentage; give a factor such as 0.8, or put % in the header")
                cell = cell[:-1].strip()
            value = None if cell is None else read_cell(cell, AMOUNT, 0.01 if in_percent else 1.0, reader)
            if value is None:
                raise CellError("the value is missing")
            if is_factor and value > LARGEST_FACTOR:
                raise CellError(
                    f"{value:g} looks like a percentage or a power; give a factor such as 0.8, or put % in the header"
                )
            values[index] = value
        except CellError as error:
            findings.faults.append(place.fault(index, f"{header}: {error}"))
            return values
    if in_percent and 0 < values.max() <= LARGEST_FACTOR / 100 / 2:
        findings.faults.append(
            place.fault(int(values.argmax()), f"{header}: these look like factors; take the % out of the header")
        )
    return values
