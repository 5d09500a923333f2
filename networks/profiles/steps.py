"""Each row's label, and the step between rows. Gaps and repeats are faults; clock changes are not."""

import operator
from dataclasses import dataclass
from itertools import product
from zoneinfo import ZoneInfo

import numpy as np

from networks.arguments import mention
from networks.arrays import Flags, Floats
from networks.errors import Findings, InputError
from networks.profiles.stamps import DAY_S, HOUR_S, is_date
from networks.profiles.table import ProfileTable, Role
from networks.profiles.times import Times, ambiguous_dates, usual_step_s
from networks.profiles.zones import zones_that_explain
from networks.tables.cells import as_text
from networks.tables.schema import plain

# Numbered periods have a known length only if they plainly make up a day or a year.
PERIODS_IN_A_DAY = (24, 48, 96, 144, 288)
DAYS_IN_A_PROFILE = (1, 365, 366)
MOST_FAULTS = 20
# Under the header `time`, a step of one of these sizes is as likely to be in minutes or seconds as in hours.
MINUTE_OR_SECOND_STEPS = (5, 10, 15, 30, 60, 300, 600, 900, 1800, 3600)


@dataclass(frozen=True)
class Steps:
    """`day_starts` marks the rows that begin a typical day, which need not follow the row before."""

    times: Times
    day_starts: Flags
    step_h: float


@dataclass(frozen=True)
class Rows:
    """`follows_by_date` marks the rows whose date puts them straight after the row before."""

    labels: list[str]
    step_h: float
    day_starts: Flags
    follows_by_date: Flags

    def block_starts(self, weights: Floats) -> Flags:
        """Dated days run on into each other, unless either of them is weighted to stand for others."""
        is_unweighted = weights == 1
        runs_on = self.follows_by_date & is_unweighted & np.roll(is_unweighted, 1)
        return self.day_starts & ~runs_on


def untimed_rows(table: ProfileTable) -> Rows:
    """For a table that gives each row's duration and no time."""
    periods = table.first(Role.PERIOD)
    numbers = periods.values if periods else range(1, len(table) + 1)
    names = _day_names(table)
    labels = [f"{name} period {as_text(number)}".strip() for name, number in zip(names, numbers, strict=True)]
    day_starts = [row == 0 or names[row] != names[row - 1] or numbers[row] == numbers[0] for row in range(len(table))]
    return Rows(labels, 1.0, np.array(day_starts, dtype=bool), np.zeros(len(table), dtype=bool))


def timed_rows(table: ProfileTable, readings: list[Times], findings: Findings) -> Rows:
    names = _day_names(table)
    steps = _even_reading(readings, names, findings, weighted=bool(table.first(Role.DAY_WEIGHT)))
    times = steps.times
    column = times.column
    step_h = steps.step_h
    first_rows = np.flatnonzero(steps.day_starts)
    day_lengths = np.diff(first_rows, append=len(table))
    if not times.stamps and day_lengths.min() < day_lengths.max():
        cause = f"this day has {day_lengths.min()} rows and another has {day_lengths.max()}; is one missing?"
        findings.warnings.append(str(column.fault(int(first_rows[day_lengths.argmin()]), cause)))

    if times.stamps or is_date(column.values[0]) or ":" in times.labels[0]:
        noun = ""
    elif column.role is Role.PERIOD:
        noun = "period "
        step_h = _numbered_period_hours(len(table) // len(first_rows), times)
    else:
        noun = "hour "
        _refuse_other_units_of_time(times, step_h, int(day_lengths.max()))
    labels = times.labels
    if table.is_typical_year and times.stamps:
        labels = [f"{stamp:%d %b %H:%M}" for stamp in times.stamps]
    if noun or any(names):
        labels = [f"{name} {noun}{label}".strip() for name, label in zip(names, labels, strict=True)]

    follows_by_date = np.zeros(len(table), dtype=bool)
    if times.stamps:
        # A change of the clocks is no break.
        follows_by_date[1:] = np.abs(np.diff(times.seconds) - step_h * HOUR_S) <= HOUR_S
    return Rows(labels, step_h, steps.day_starts, follows_by_date)


def _day_names(table: ProfileTable) -> list[str]:
    """A day's name may stand only in its first row."""
    columns = table.having(Role.DAY_NAME)
    if not columns:
        return [""] * len(table)
    names = []
    name = ""
    for index in range(len(table)):
        cells = [column.values[index] for column in columns]
        name = " ".join(as_text(cell) for cell in cells if cell is not None) or name
        names.append(name)
    return names


def _even_reading(readings: list[Times], names: list[str], findings: Findings, *, weighted: bool) -> Steps:
    """Of the readings of the dates, the one with an even step."""
    stepped = []
    for times in readings:
        if not times.findings.faults:
            day_starts = _day_starts(times, names, weighted=weighted)
            stepped.append(Steps(times, day_starts, _checked_step_h(times, day_starts)))
    if len(readings) == 2 and not any(times.findings.faults for times in readings):
        raise ambiguous_dates(*readings)

    readable = [steps.times for steps in stepped] or readings
    best = min(readable, key=lambda times: len(times.findings.faults))
    findings.faults += best.findings.faults
    findings.warnings += best.findings.warnings
    findings.raise_faults()
    return next(steps for steps in stepped if steps.times is best)


def _day_starts(times: Times, names: list[str], *, weighted: bool) -> Flags:
    starts = np.array(list(map(operator.ne, names[1:], names)), dtype=bool)
    if weighted and times.stamps:
        starts |= np.diff([stamp.toordinal() for stamp in times.stamps]) != 0
    elif weighted:
        starts |= times.seconds[1:] == times.seconds[0]
    return np.append(True, starts)


def _checked_step_h(times: Times, day_starts: Flags) -> float:
    """The usual step. Any other is added to the reading's faults."""
    steps_s = np.diff(times.seconds)
    within_a_day = ~day_starts[1:]
    step_s = usual_step_s(steps_s[within_a_day])
    if not times.stamps and len(steps_s) and times.seconds[0] > 0 and abs(steps_s[-1] + DAY_S - step_s) < 1:
        steps_s[-1] += DAY_S  # a last 00:00 means 24:00
    # Hours such as 0.33 and 0.67 are a few seconds off.
    tolerance_s = 0.5 if times.stamps else 0.04 * step_s
    is_odd = np.abs(steps_s - step_s) > tolerance_s

    zones: list[ZoneInfo] | None = None
    for index in (np.flatnonzero(is_odd & within_a_day) + 1).tolist():
        jump_s = steps_s[index - 1]
        if times.stamps and not times.stamps[index].tzinfo and abs(jump_s - step_s) == HOUR_S:
            fitting = zones_that_explain(times.stamps[index - 1], times.stamps[index], step_s, zones)
            if fitting:
                zones = fitting
                cause = f"{times.labels[index]} after {times.labels[index - 1]} is read as a daylight-saving change"
                times.findings.warnings.append(str(times.column.fault(index, cause)))
                continue
        times.findings.faults.append(times.column.fault(index, _odd_step(times, index, jump_s, step_s)))
        if len(times.findings.faults) > MOST_FAULTS:
            break
    regular_s = steps_s[~is_odd & within_a_day]
    return float(regular_s.mean() if len(regular_s) else step_s) / HOUR_S


def _odd_step(times: Times, index: int, jump_s: float, step_s: float) -> str:
    now = times.labels[index]
    before = times.labels[index - 1]
    if jump_s > step_s:
        gap = f"there is a gap between {before} and {now}, where the step is {step_s / 60:g} minutes"
        return f"{gap}; {advice_on_gaps()}" if times.stamps else gap
    if (times.seconds[:index] == times.seconds[index]).any():
        repeat = f"the time {now} is repeated"
        return repeat if times.stamps else f"{repeat}; for several days, add a column 'day'"
    return f"{now} does not follow {before} at the step of {step_s / 60:g} minutes"


def advice_on_gaps() -> str:
    return f"`planner profile` with {mention('fill_gaps', True)} can fill it"


def _numbered_period_hours(count: int, times: Times) -> float:
    for in_a_day, days in product(PERIODS_IN_A_DAY, DAYS_IN_A_PROFILE):
        if count == in_a_day * days:
            return 24 / in_a_day
    cause = "numbered periods have no length; head the column 'hour', or add one headed duration_h"
    raise InputError(times.column.fault(0, cause))


def _refuse_other_units_of_time(times: Times, step_h: float, rows_in_a_day: int) -> None:
    """Plain numbers under `time` are hours, unless they look like fractions of a day, minutes or seconds."""
    if plain(times.column.header) not in ("time", "timeofday", ""):
        return
    span = step_h * rows_in_a_day
    if step_h < 0.1 and abs(span - 1) < step_h / 2:
        cause = "these times span 1, which may be a day or an hour; write them like 13:00, or head the column 'hour'"
        raise InputError(times.column.fault(0, cause))
    if step_h in MINUTE_OR_SECOND_STEPS and span > 24:
        cause = f"these times go in steps of {step_h:g}, which may not be hours; head the column 'hour' or 'minute'"
        raise InputError(times.column.fault(0, cause))
