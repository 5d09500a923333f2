"""From a profile's columns of dates, times and day names to each row's label and the step."""

import re

import numpy as np

from networks.arrays import Flags
from networks.errors import Fault, Findings, InputError
from networks.profiles.stamps import EXCEL_DAYS, clock_seconds
from networks.profiles.timing import Place, Times, numbered_period_hours, readings, step_hours
from networks.tables.cells import CellError, NumberReader, as_text, looks_numeric
from networks.tables.header import column_letter


def period_times(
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
