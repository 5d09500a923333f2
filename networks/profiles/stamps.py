"""Dates and times of day, as people and spreadsheets write them."""

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache

from networks.tables.cells import CellError

DAY_S = 86_400
EXCEL_EPOCH = datetime(1899, 12, 30)
# Excel's numbers for the years 1950 to 2150.
EXCEL_DAYS = (18_264, 91_312)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_NUMBER = re.compile(r"\d{5}([.,]\d+)?")
_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?\s*(?:([ap])\.?m\.?)?")
_STAMP = re.compile(
    r"(?P<date>.+?)(?:[t\s,]+(?P<clock>\d{1,2}(?::\d\d[\d:.,]*(?:\s*[ap]\.?m\.?)?|\s*[ap]\.?m\.?)))?"
    r"(?:(?<=[\dm])\s*(?P<zone>z|utc|gmt)|(?P<offset>(?<=:\d\d)\s*[+-][01]\d:?(?:[0-5]\d)?))?"
)


def clock_seconds(cell: object) -> float | None:
    """Seconds after midnight, or None if the cell is not a time of day alone. 24:00 is the end of the day."""
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, datetime) and cell.year <= 1900:  # Excel's 24:00
        cell = cell - datetime(1899, 12, 31)
    if isinstance(cell, timedelta):
        return round(cell.total_seconds())
    return _clock_text(cell) if isinstance(cell, str) else None


def clock_label(seconds: float) -> str:
    return f"{seconds // 3600:02.0f}:{seconds % 3600 // 60:02.0f}"


@lru_cache(maxsize=4096)
def _clock_text(text: str) -> float | None:
    match = _CLOCK.fullmatch(text.lower())
    if not match or not (match[2] or match[4]):
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    seconds = 3600 * (hour % 12 + 12 * (match[4] == "p") if match[4] else hour) + 60 * minute + second
    if minute > 59 or second > 59 or seconds > DAY_S or (match[4] and hour > 12):
        raise CellError(f"'{text}' is not a time of day")
    return seconds


def read_stamp(cell: object, *, day_first: bool) -> datetime:
    """`day_first` matters only for dates such as 01/02/2024."""
    if isinstance(cell, str) and _EXCEL_NUMBER.fullmatch(cell):
        cell = float(cell.replace(",", "."))
    if isinstance(cell, int | float) and EXCEL_DAYS[0] < cell < EXCEL_DAYS[1]:
        return EXCEL_EPOCH + timedelta(seconds=round(cell * DAY_S))
    if isinstance(cell, datetime):  # a formula's result may be a hair off the second
        zone = None if (offset := cell.utcoffset()) is None else timezone(offset)
        whole = datetime(*cell.timetuple()[:6], tzinfo=zone)
        return whole + timedelta(seconds=round(cell.microsecond / 1e6))
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    text = str(cell)
    if text[4:5] == "-":
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    match = _STAMP.fullmatch(text[:80].lower())
    day = match and _read_date(match["date"], day_first)
    seconds = match and clock_seconds(match["clock"] or "0:00")
    if not match or not day or seconds is None:
        raise CellError(f"'{text[:40]}' is not a date and time; write it like 2025-03-31 14:00")
    if match["zone"] or match["offset"]:
        shift = (match["offset"] or "+00").strip().replace(":", "").ljust(5, "0")
        day = day.replace(tzinfo=datetime.strptime(shift, "%z").tzinfo)
    return day + timedelta(seconds=seconds)


@lru_cache(maxsize=4096)
def _read_date(text: str, day_first: bool) -> datetime | None:
    numbers = re.findall(r"\d+", text)
    named = [MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text) if word[:3] in MONTHS]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(numbers) + len(named) != 3 or len(named) > 1:
        return None
    values, year_first = list(map(int, numbers)), len(numbers[0]) == 4
    year, rest = (values[0], values[1:]) if year_first else (values[-1], values[:-1])
    # Nobody writes the month first with points.
    month, day = named + rest if named else rest[::-1] if not year_first and (day_first or "." in text) else rest
    try:
        return datetime(year + 2000 * (year < 100), month, day)
    except (ValueError, OverflowError):
        return None
