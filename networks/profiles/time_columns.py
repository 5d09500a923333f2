"""The columns that give each row's time, and what their headers say of it: the zone, and the start or the end."""

import re
from datetime import UTC, tzinfo
from typing import NamedTuple

from networks.profiles.quantities import header_words
from networks.profiles.stamps import is_date
from networks.profiles.table import Cells, ProfileTable, Role
from networks.profiles.zones import zone_named

# A time of day other than midnight, after a date.
_HAS_CLOCK = re.compile(r"[\sT]\d+:(?!00:00)\d\d")
_START_WORD = re.compile(r"start\w*|\w*begin\w*|from|von|ab|d[eé]but|inicio|inizio|van")
_END_WORD = re.compile(r"end(ing|s|time|date|zeit\w*)?|he|to|until|bis|\w*ende|fine?|hasta|eind\w*|tot")
_UTC = re.compile(r"(?<![a-z])(utc|gmt)(?![a-z]|\s*[+-]\s*\d)")
# More text after an offset, as in "(UTC+01:00) Berlin", names a zone that has a summer time too.
_LAST_OFFSET = re.compile(r"(?<![a-z])(?:utc|gmt)\s*([+-][\d:]+)\W*$")


class TimeColumns(NamedTuple):
    """`clocks` holds times of day or numbered periods. It is None if the dates have their own times of day."""

    dates: Cells | None
    clocks: Cells | None

    @property
    def headers(self) -> list[str]:
        return [column.header.lower() for column in self if column is not None]

    @property
    def say_start(self) -> bool:
        return any(_says(_START_WORD, column) for column in self if column is not None)

    @property
    def say_end(self) -> bool:
        return any(_says_only_end(column) for column in self if column is not None)

    @property
    def named_zone(self) -> tzinfo | None:
        return UTC if any(_UTC.search(header) for header in self.headers) else None

    @property
    def named_offset(self) -> tzinfo | None:
        """Such as UTC+1."""
        for header in self.headers:
            offset = _LAST_OFFSET.search(header)
            if offset and len(re.findall("utc|gmt", header)) == 1:
                return zone_named(offset[1])
        return None


def time_columns(table: ProfileTable) -> TimeColumns:
    """A column is taken for what it holds, whatever its header says."""
    dates = _starts_before_ends(table, Role.DATE)
    clocks = _starts_before_ends(table, Role.CLOCK)
    periods = table.first(Role.PERIOD)
    if clocks and is_date(clocks.values[0]):
        return TimeColumns(clocks, None)
    if dates is None:
        if clocks is None and periods and is_date(periods.values[0]):
            return TimeColumns(periods, None)
        return TimeColumns(None, clocks or periods)
    if any(_HAS_CLOCK.search(str(cell).replace("00:00:00", "")) for cell in dates.values[:2]):
        return TimeColumns(dates, None)
    if clocks is None and len(set(dates.values[:2])) == 1:
        return TimeColumns(dates, periods)
    return TimeColumns(dates, clocks)


def _starts_before_ends(table: ProfileTable, role: Role) -> Cells | None:
    return min(table.having(role), key=_says_only_end, default=None)


def _says_only_end(column: Cells) -> bool:
    """A span, under a header such as "From - to", is read as its start."""
    return _says(_END_WORD, column) and not _says(_START_WORD, column)


def _says(word: re.Pattern[str], column: Cells) -> bool:
    return any(map(word.fullmatch, header_words(column.header)))
