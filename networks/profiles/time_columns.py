"""From a profile's columns of dates, times and day names to each row's label and the step."""

import re
from typing import NamedTuple

import numpy as np

from networks.arrays import Flags
from networks.errors import Fault, Findings, InputError
from networks.profiles.stamps import EXCEL_DAYS, clock_seconds
from networks.profiles.timing import Place, Times, numbered_period_hours, readings, step_hours
from networks.tables.cells import CellError, NumberReader, as_text, looks_numeric
from networks.tables.schema import plain

TIME_ROLES = ("date", "clock", "period")
# A time of day other than midnight, after a date.
_HAS_CLOCK = re.compile(r"[\sT]\d+:(?!00:00)\d\d")


class Cells(NamedTuple):
    """One column of a profile."""

    header: str
    values: list[object]
    place: Place


def period_times(by_role: dict[str, list[Cells]], reader: NumberReader, findings: Findings) -> tuple[list[str], float]:
    """Each row's label, and the step in hours."""
    timed, (_, rows, anywhere) = [column for role in TIME_ROLES for column in by_role[role]], by_role["factor"][0]
    names, has_times = _day_names(by_role["day"], len(rows)), bool(by_role["date"] or by_role["clock"])
    if by_role["duration_h"] and not has_times:
        numbers = timed[0].values if timed else range(1, len(rows) + 1)
        return [f"{name} period {as_text(number)}".strip() for name, number in zip(names, numbers, strict=True)], 1.0
    if not timed:
        raise InputError(Fault("there is no column of times; add one headed hour or timestamp", anywhere.sheet))

    header, (first, *_), place = timed[0]
    options = readings(*_dates_and_clocks(by_role), place, reader)
    times, starts, step_h = _the_even_one(options, names, place, findings, weighted=bool(by_role["days"]))
    firsts = np.flatnonzero(starts)
    lengths = np.diff(firsts, append=len(rows))
    if not times.stamps and lengths.min() < lengths.max():
        cause = f"this day has {lengths.min()} rows and another has {lengths.max()}; is one missing?"
        findings.warnings.append(str(place.fault(int(firsts[lengths.argmin()]), cause)))

    noun = "" if times.stamps or ":" in times.labels[0] else "hour "
    if not (has_times or _is_date(first) or ":" in str(first)):
        if (numbered_h := numbered_period_hours(len(rows) // len(firsts))) is None:
            cause = "numbered periods have no length; head the column 'hour', or add one headed duration_h"
            raise InputError(place.fault(0, cause))
        noun, step_h = "period ", numbered_h
    elif noun and plain(header) in ("time", "timeofday", "") and abs(step_h * lengths.max() - 1) < step_h / 2 < 0.05:
        cause = "these times span 1, which may be a day or an hour; write them like 13:00, or head the column 'hour'"
        raise InputError(place.fault(0, cause))
    return [f"{name} {noun}{label}".strip() for name, label in zip(names, times.labels, strict=True)], step_h


def _day_names(columns: list[Cells], count: int) -> list[str]:
    """A day's name may stand only in its first row."""
    names: list[str] = []
    for row in range(count):
        name = " ".join(as_text(column.values[row]) for column in columns if column.values[row] is not None)
        names.append(name or (names[-1] if names else ""))
    return names


def _dates_and_clocks(by_role: dict[str, list[Cells]]) -> tuple[list[object] | None, list[object] | None]:
    """A column is taken for what it holds, whatever its header says."""
    dates, clocks, periods = (by_role[role][0].values if by_role[role] else None for role in TIME_ROLES)
    clocks = periods if dates is None and clocks is None else clocks
    if clocks and _is_date(clocks[0]):
        return clocks, None
    if dates and any(_HAS_CLOCK.search(str(cell).replace("00:00:00", "")) for cell in dates[:2]):
        return dates, None
    return dates, clocks


def _the_even_one(
    options: list[Times], names: list[str], place: Place, findings: Findings, *, weighted: bool
) -> tuple[Times, Flags, float]:
    """Of the readings of the dates, the one with an even step. Then the rows that begin a day, and that step."""
    stepped = []
    for times in options:
        if not times.findings.faults:
            starts = _starts(times, names, weighted=weighted)
            stepped.append((times, starts, step_hours(times, starts, place)))
    if len(options) == 2 and not any(times.findings.faults for times in options):
        pairs = enumerate(zip(options[0].stamps, options[1].stamps, strict=True))
        row, (one, other) = next((row, pair) for row, pair in pairs if pair[0] != pair[1])
        cause = f"day and month are ambiguous: this is {one:%d %B} or {other:%d %B}; write it like {one:%Y-%m-%d}"
        raise InputError(place.fault(row, cause))

    best = min([times for times, *_ in stepped] or options, key=lambda times: len(times.findings.faults))
    findings.faults += best.findings.faults
    findings.warnings += best.findings.warnings
    findings.raise_faults()
    return next(own for own in stepped if own[0] is best)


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
