"""When each row of a profile is, read from its columns of dates and times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import TypeVar, cast

import numpy as np

from networks.arrays import Floats
from networks.errors import Fault, Findings, InputError
from networks.profiles.stamps import DAY_S, EXCEL_EPOCH, HOUR_S, clock_label, clock_seconds, read_stamp
from networks.profiles.table import Cells, ProfileTable, Role
from networks.profiles.time_columns import time_columns
from networks.tables.cells import CellError, NumberReader, as_text

Value = TypeVar("Value")
_ISO_SHAPES = ("0000-00-00 00:00", "0000-00-00 00:00:00")
_TO_SHAPE = str.maketrans("123456789T", "000000000 ")


@dataclass
class Times:
    """One reading of a table's times. `stamps` is empty if the rows have no dates. Seconds count from any origin."""

    column: Cells
    labels: list[str]
    seconds: Floats
    stamps: Sequence[datetime] = ()
    findings: Findings = field(default_factory=Findings)


def read_times(table: ProfileTable, reader: NumberReader) -> tuple[ProfileTable, list[Times]]:
    """The table with its oldest row first, and its times: two readings, if day and month could be either way round."""
    readings = _readings(table, reader)
    sound = next((times for times in readings if not times.findings.faults), None)
    if sound is None or (np.diff(sound.seconds) > 0).all():
        return table, readings

    order = np.arange(len(table))
    if _mostly_falls(sound.seconds):
        order = order[::-1]
    if sound.stamps and not table.first(Role.DAY_NAME, Role.DAY_WEIGHT):
        # Some exports put the newest day first, and each day's hours in order.
        days = np.array([stamp.toordinal() for stamp in sound.stamps])[order]
        if (np.diff(days) <= 0).all():
            order = order[np.argsort(days, kind="stable")]
    if (np.diff(order) == 1).all():
        return table, readings
    table = table.only(order.tolist())
    return table, _readings(table, reader)


def ambiguous_dates(one: Times, other: Times) -> InputError:
    index = next(index for index, stamp in enumerate(one.stamps) if stamp != other.stamps[index])
    first = one.stamps[index]
    second = other.stamps[index]
    cause = f"day and month are ambiguous: this is {first:%d %B} or {second:%d %B}; write it like {first:%Y-%m-%d}"
    return InputError(one.column.fault(index, cause))


def usual_step_s(steps_s: Floats) -> float:
    """The median of the steps forward, or an hour if there is none."""
    rising = np.sort(steps_s[steps_s > 0])
    return float(rising[(len(rising) - 1) // 2]) if len(rising) else HOUR_S


def _mostly_falls(seconds: Floats) -> bool:
    steps = np.diff(seconds)
    # Two times of day, such as 23:00 and 00:00, may fall by passing midnight.
    return len(steps) > 1 and (steps < 0).sum() > 2 * (steps > 0).sum()


def _readings(table: ProfileTable, reader: NumberReader) -> list[Times]:
    dates, clocks = time_columns(table)
    findings = Findings()
    clocks_s = _each(partial(_seconds_of, reader=reader), clocks, findings) if clocks else []
    if clocks and (dates is None or findings.faults):
        return [Times(clocks, [_time_label(cell) for cell in clocks.values], np.array(clocks_s), findings=findings)]
    if dates is None:
        raise InputError(Fault("there is no column of times; add one headed hour or timestamp", table.label))
    if clocks and clocks.role is Role.PERIOD and clocks_s:
        clocks_s = _starts_of_periods_s(clocks_s)
    clocks_s = _with_midnight_as_end_of_day(clocks_s, dates)

    in_iso_form = None if clocks_s else _in_iso_form(dates)
    if in_iso_form:
        return [in_iso_form]
    day_first = _dated(dates, clocks_s, day_first=True)
    if all(not isinstance(cell, str) or cell[4:5] == "-" for cell in dates.values):
        return [day_first]
    month_first = _dated(dates, clocks_s, day_first=False)
    return [day_first] if month_first.stamps == day_first.stamps else [day_first, month_first]


def _starts_of_periods_s(numbers_s: list[float]) -> list[float]:
    """Periods that are numbered within each date, such as 1 to 48, share out its 24 hours."""
    numbers = np.array(numbers_s) / HOUR_S
    if not (numbers == numbers.round()).all():
        return numbers_s  # they are times of day
    numbers -= numbers.min()
    ends_of_days = numbers[np.append(np.diff(numbers) < 0, True)]
    periods_in_a_day = np.median(ends_of_days) + 1
    return list(numbers * DAY_S / periods_in_a_day)


def _in_iso_form(dates: Cells) -> Times | None:
    """A quick reading of a column in which every cell is written like 2025-03-31 14:00, with or without seconds."""
    texts = cast(Sequence[str], dates.values)
    try:
        shapes = "\n".join(texts).translate(_TO_SHAPE)
        if not any(shapes == "\n".join([shape] * len(texts)) for shape in _ISO_SHAPES):
            return None
        stamps = list(map(datetime.fromisoformat, texts))
        since_epoch = np.array(texts, dtype="datetime64[s]") - np.datetime64(EXCEL_EPOCH, "s")
    except (TypeError, ValueError):  # a cell is no text, or no possible time
        return None
    labels = [text[:16].replace("T", " ") for text in texts]
    return Times(dates, labels, since_epoch.astype(float), stamps)


def _with_midnight_as_end_of_day(clocks_s: list[float], dates: Cells) -> list[float]:
    """A meter that stamps the end of each period may write a date's last one as 00:00, meaning 24:00."""
    corrected_s = list(clocks_s)
    for index in range(1, len(clocks_s)):
        follows_last_hour = clocks_s[index] == 0 and clocks_s[index - 1] >= DAY_S - HOUR_S
        if follows_last_hour and dates.values[index] == dates.values[index - 1]:
            corrected_s[index] = DAY_S
    return corrected_s


def _dated(dates: Cells, clocks_s: Sequence[float], *, day_first: bool) -> Times:
    findings = Findings()
    stamps = _each(partial(read_stamp, day_first=day_first), dates, findings)
    if clocks_s and not findings.faults:
        pairs = zip(stamps, clocks_s, strict=True)
        stamps = [day + timedelta(seconds=min(abs(seconds), 2 * DAY_S)) for day, seconds in pairs]
    labels = [stamp.isoformat(" ", "minutes") for stamp in stamps]
    return Times(dates, labels, np.array([_seconds_from_epoch(stamp) for stamp in stamps]), stamps, findings)


def _seconds_from_epoch(stamp: datetime) -> float:
    offset = stamp.utcoffset() or timedelta()
    return (stamp.replace(tzinfo=None) - EXCEL_EPOCH - offset).total_seconds()


def _each(read: Callable[[object], Value], column: Cells, findings: Findings) -> list[Value]:
    values = []
    for index, cell in enumerate(column.values):
        try:
            if cell is None:
                raise CellError("the time is missing")
            values.append(read(cell))
        except CellError as error:
            findings.faults.append(column.fault(index, str(error)))
    return values


def _seconds_of(cell: object, reader: NumberReader) -> float:
    seconds = clock_seconds(cell)
    if seconds is None:
        seconds = HOUR_S * reader.read(str(cell))
    if not np.isfinite(seconds):
        raise CellError(f"'{cell}' is not a time")
    return seconds


def _time_label(cell: object) -> str:
    seconds = None if isinstance(cell, str) else clock_seconds(cell)
    return as_text(cell) if seconds is None else clock_label(seconds)
