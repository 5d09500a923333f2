"""A profile from a file, a case's own sheet or a pandas frame."""

import hashlib
import os
import re
from collections.abc import Sequence
from importlib import resources
from pathlib import Path

import numpy as np
import pandas as pd

from networks.arrays import Flags, Floats
from networks.errors import Fault, Findings, InputError
from networks.profiles.stamps import EXCEL_DAYS, clock_seconds
from networks.profiles.timing import Place, Times, numbered_period_hours, readings, step_hours
from networks.tables.book import Book, open_book
from networks.tables.cells import CellError, NumberReader, as_text, looks_numeric, read_cell
from networks.tables.header import column_letter
from networks.tables.schema import Column, Table, plain
from networks.tables.sheet import Sheet, frame_sheet

PROFILES = Table("profiles", "Load and generation factors by period.", (), ("profile",))
BUNDLED, OWN_SHEET = ("day", "day_profile"), ("case", "profiles")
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
SAME_NAMES = {"pv": "solar", "sun": "solar", "demand": "load"}
# No load or unit runs at this many times its rating, so such a value is a percentage or a power.
LARGEST_FACTOR = 5.0
AMOUNT = Column("amount", "A factor or a weight.", low=0)
HEADER_ROWS = 30


class Profile:
    """`hours` is the time that each period stands for. `origin` is what to type to read it again."""

    def __init__(self, name: str, labels: list[str], hours: Floats, factors: dict[str, Floats]) -> None:
        self.name, self.labels, self.hours, self.factors = name, labels, hours, factors
        self.origin, self.files, self.warnings = "PROFILE", tuple[Path, ...](), tuple[str, ...]()

    def __str__(self) -> str:
        return self.origin

    def __repr__(self) -> str:
        content = np.concatenate([self.hours, *self.factors.values()]).tobytes()
        return f"Profile({list(self.factors)}, {hashlib.sha256(content).hexdigest()})"


def factor_name(text: str) -> str:
    """`PV factor`, `pv_pu` and `Solar (%)` are all solar, and `load_shops` is shops."""
    name = re.sub("(factors?|profile|multiplier)?(pu|pct|percent)?$", "", plain(text))
    name = name.removeprefix("load") or name or "load"
    return SAME_NAMES.get(name, name)


def load_profile(source: object, case: str | None) -> Profile:
    """`case` is the origin of the case, whose own sheet may be meant."""
    if isinstance(source, Profile):
        return source
    findings = Findings()
    if isinstance(source, pd.DataFrame):
        frame = source.rename_axis("timestamp").reset_index() if isinstance(source.index, pd.DatetimeIndex) else source
        return read_profile(frame_sheet("profile", frame), findings)
    if not isinstance(source, str | os.PathLike):
        raise InputError(Fault(f"expected a file or a pandas frame, not {type(source).__name__}", "--profile"))
    name = os.fspath(source)
    path, is_bundled = Path(name).expanduser(), name in BUNDLED and not Path(name).exists()
    is_own = name in OWN_SHEET and not path.exists()
    path = (
        Path(str(resources.files("networks.bundled"))) / "day" if is_bundled else Path(case or "\0") if is_own else path
    )
    if not (name and os.path.exists(path)) or (is_own and path.suffix == ".m"):  # noqa: PTH110 (it never raises)
        cause = "the case has no sheet 'profiles'" if is_own else f"'{name}' is not a file, 'day' or 'case'"
        raise InputError(Fault(cause, "--profile"))
    book = open_book(path, findings)
    sheet = profile_sheet(book) or (
        book.read(book.sheet_names[0]) if len(book.sheet_names) == 1 and not is_own else None
    )
    if sheet is None:
        raise InputError(Fault(f"{book.label} has no sheet 'profiles'", "--profile"))
    profile = read_profile(sheet, findings)
    profile.origin, profile.files = name, tuple(book.files)
    profile.name = "the synthetic sample day" if is_bundled else book.label
    return profile


def profile_sheet(book: Book | None) -> Sheet | None:
    return book.read(names[0]) if book and (names := book.names_of(PROFILES)) else None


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
    labels, step_h = _timing(Place(sheet.label, list(rows), ""), cells, by_role, reader, findings)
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


def _timing(
    place: Place,
    cells: dict[int, list[object]],
    by_role: dict[str, list[int]],
    reader: NumberReader,
    findings: Findings,
) -> tuple[list[str], float]:
    """Each row's label, and the step in hours."""
    count, timed = len(place.rows), [*by_role["date"], *by_role["clock"], *by_role["period"]]
    names = [
        " ".join(as_text(cells[p][row]) for p in by_role["day"] if cells[p][row] is not None) for row in range(count)
    ]
    for row in range(1, count):  # a day's name may stand only in its first row
        names[row] = names[row] or names[row - 1]
    if by_role["duration_h"] and not (by_role["date"] or by_role["clock"]):
        labels = [as_text(cell) for cell in (cells[timed[0]] if timed else range(1, count + 1))]
        return [f"{name} period {label}".strip() for name, label in zip(names, labels, strict=True)], 1.0
    if not timed:
        raise InputError(Fault("there is no column of times; add one headed hour or timestamp", place.sheet))
    place = Place(place.sheet, place.rows, column_letter(timed[0]))
    dates, clocks = (cells[by_role[role][0]] if by_role[role] else None for role in ("date", "clock"))
    is_numbered = (
        dates is None and clocks is None and not _is_date(cells[timed[0]][0]) and ":" not in str(cells[timed[0]][0])
    )
    clocks = cells[timed[0]] if dates is None and clocks is None else clocks
    if clocks and _is_date(clocks[0]):
        dates, clocks = clocks, None
    elif (
        dates
        and clocks
        and any(re.search(r"[\sT]\d+:(?!00:00)\d\d", str(cell).replace("00:00:00", "")) for cell in dates[:2])
    ):
        clocks = None
    options, step_h = readings(dates, clocks, place, reader), dict[int, float]()
    for choice, times in enumerate(options):
        if not times.findings.faults:
            starts = _starts(times, names, weighted=bool(by_role["days"]))
            step_h[choice] = step_hours(times, starts, place)
    best = min(range(len(options)), key=lambda choice: (choice not in step_h, len(options[choice].findings.faults)))
    times = options[best]
    if len(options) == 2 and not (options[0].findings.faults or options[1].findings.faults):
        row, (one, other) = next(
            (row, pair) for row, pair in enumerate(zip(*(o.stamps for o in options), strict=True)) if pair[0] != pair[1]
        )
        raise InputError(
            place.fault(
                row, f"day and month are ambiguous: this is {one:%d %B} or {other:%d %B}; write it like {one:%Y-%m-%d}"
            )
        )
    findings.faults += times.findings.faults
    findings.warnings += times.findings.warnings
    findings.raise_faults()
    firsts = np.flatnonzero(starts)
    lengths = np.diff(firsts, append=count)
    if not times.stamps and lengths.min() < lengths.max():
        cause = f"this day has {lengths.min()} rows and another has {lengths.max()}; is one missing?"
        findings.warnings.append(str(place.fault(int(firsts[lengths.argmin()]), cause)))
    step = numbered_period_hours(count // int(starts.sum())) if is_numbered else step_h[best]
    if step is None:
        raise InputError(
            place.fault(0, "numbered periods have no length; head the column 'hour', or add one headed duration_h")
        )
    noun = "" if times.stamps or ":" in times.labels[0] else "period " if is_numbered else "hour "
    return [f"{name} {noun}{label}".strip() for name, label in zip(names, times.labels, strict=True)], step


def _is_date(cell: object) -> bool:
    if looks_numeric(cell) and not isinstance(cell, bool):
        return EXCEL_DAYS[0] < float(str(cell).replace(",", ".")) < EXCEL_DAYS[1]
    try:
        return (
            len(re.findall(r"\d+", str(cell))) > 1 + (not re.search("[A-Za-z]{3}", str(cell)))
            and clock_seconds(cell) is None
        )
    except CellError:
        return False


def _starts(times: Times, names: list[str], *, weighted: bool) -> Flags:
    """The rows that begin a typical day, which need not follow the row before."""
    starts = np.array(names[1:]) != np.array(names[:-1])
    if weighted and times.stamps:
        starts |= np.diff([stamp.toordinal() for stamp in times.stamps]) != 0
    elif weighted:
        starts |= times.seconds[1:] == times.seconds[0]
    return np.append(True, starts)
