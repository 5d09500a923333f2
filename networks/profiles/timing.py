"""When each row of a profile is, and how long it lasts. Gaps and repeats are faults; clock changes are not."""

import zoneinfo
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import product
from typing import Any

import numpy as np

from networks.arrays import Flags, Floats
from networks.errors import Fault, Findings
from networks.profiles.stamps import DAY_S, EXCEL_EPOCH, clock_label, clock_seconds, read_stamp
from networks.tables.cells import CellError, NumberReader, as_text

HOUR_S = 3600
# Numbered periods have a known length only if they plainly make up a day or a year.
PERIODS_IN_A_DAY = (24, 48, 96, 144, 288)


@dataclass
class Times:
    """`stamps` is empty if the rows have no dates. Seconds count from any origin."""

    labels: list[str]
    seconds: Floats
    stamps: Sequence[datetime] = ()
    findings: Findings = field(default_factory=Findings)


@dataclass(frozen=True)
class Place:
    """Where the times stand, for messages."""

    sheet: str
    rows: Sequence[int]
    column: str

    def fault(self, index: int, message: str) -> Fault:
        return Fault(message, self.sheet, self.rows[index], self.column)


def readings(
    dates: Sequence[object] | None, clocks: Sequence[object] | None, place: Place, reader: NumberReader
) -> list[Times]:
    """One reading of the times, or two if day and month could be either way round."""
    findings = Findings()

    def each(read: Callable[[Any], Any], cells: Sequence[object], findings: Findings) -> list[Any]:
        values = []
        for index, cell in enumerate(cells):
            try:
                if cell is None:
                    raise CellError("the time is missing")
                values.append(read(cell))
            except CellError as error:
                findings.faults.append(place.fault(index, str(error)))
        return values

    def seconds_of(cell: object) -> float:
        seconds = clock_seconds(cell)
        seconds = HOUR_S * reader.read(str(cell)) if seconds is None else seconds
        if not np.isfinite(seconds):
            raise CellError(f"'{cell}' is not a time")
        return seconds

    offsets = np.array(each(seconds_of, clocks or (), findings), dtype=float)
    if dates is None or findings.faults:
        return [Times([_time_label(cell) for cell in clocks or ()], offsets, findings=findings)]
    found: list[Times] = []
    for day_first in (True, False):
        own = Findings()
        stamps = each(lambda cell, first=day_first: read_stamp(cell, day_first=first), dates, own)  # type: ignore[misc]
        if clocks and not own.faults:
            stamps = [day + timedelta(seconds=min(abs(s), 2 * DAY_S)) for day, s in zip(stamps, offsets, strict=True)]
        if not found or stamps != found[0].stamps:
            shifts = (stamp.utcoffset() or timedelta() for stamp in stamps)
            seconds = [
                (s.replace(tzinfo=None) - shift - EXCEL_EPOCH).total_seconds()
                for s, shift in zip(stamps, shifts, strict=True)
            ]
            found.append(Times([stamp.isoformat(" ", "minutes") for stamp in stamps], np.array(seconds), stamps, own))
        if not any(isinstance(cell, str) and cell[4:5] != "-" for cell in dates):
            break
    return found


def _time_label(cell: object) -> str:
    seconds = None if isinstance(cell, str) else clock_seconds(cell)
    return as_text(cell) if seconds is None else clock_label(seconds)


def step_hours(times: Times, starts: Flags, place: Place) -> float:
    """The usual step. Any other is added to the reading's faults. `starts` marks rows that begin a new day."""
    steps = np.diff(times.seconds)
    rising = np.sort(steps[(steps > 0) & ~starts[1:]])
    step = float(rising[(len(rising) - 1) // 2]) if len(rising) else HOUR_S
    if not times.stamps and len(steps) and abs(steps[-1] + DAY_S - step) < 1:  # a last 00:00 that means 24:00
        steps[-1] += DAY_S * (times.seconds[0] > 0)
    zones: list[zoneinfo.ZoneInfo] | None = None
    # Hours such as 0.33 and 0.67 are a few seconds off.
    odd = np.abs(steps - step) > (0.5 if times.stamps else 0.04 * step)
    for index in (np.flatnonzero(odd & ~starts[1:]) + 1).tolist():
        now, before, jump = times.labels[index], times.labels[index - 1], steps[index - 1]
        if times.stamps and not times.stamps[index].tzinfo and abs(jump - step) == HOUR_S:
            fitting = _zones_that_explain(times.stamps[index - 1], times.stamps[index], step, zones)
            if fitting:
                cause, zones = f"{now} after {before} is read as a daylight-saving change", fitting
                times.findings.warnings.append(str(place.fault(index, cause)))
                continue
        if jump > step:
            cause = f"there is a gap between {before} and {now}, where the step is {step / 60:g} minutes"
        elif (times.seconds[:index] == times.seconds[index]).any():
            cause = f"the time {now} is repeated" + "; for several days, add a column 'day'" * (not times.stamps)
        else:
            cause = f"{now} does not follow {before} at the step of {step / 60:g} minutes"
        times.findings.faults.append(place.fault(index, cause))
        if len(times.findings.faults) > 20:
            break
    regular = steps[~odd & ~starts[1:]]
    return float(regular.mean() if len(regular) else step) / HOUR_S


def _zones_that_explain(
    before: datetime, now: datetime, step_s: float, zones: list[zoneinfo.ZoneInfo] | None
) -> list[zoneinfo.ZoneInfo]:
    """Those in which one local time does follow the other by the step. One zone must explain every change."""

    def fits(zone: zoneinfo.ZoneInfo) -> bool:
        ends = ([stamp.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1)] for stamp in (before, now))
        return any(later - earlier == step_s for earlier, later in product(*ends))

    return list(filter(fits, zones or map(zoneinfo.ZoneInfo, zoneinfo.available_timezones())))


def numbered_period_hours(count: int) -> float | None:
    for in_a_day, days in product(PERIODS_IN_A_DAY, (1, 365, 366)):
        if count == in_a_day * days:
            return 24 / in_a_day
    return None
