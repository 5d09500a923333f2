"""Time zones, and the clock changes that show in local times."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import product
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd

_OFFSET = re.compile(r"(?:utc|gmt)?\s*(?P<sign>[+-])(?P<hours>0?\d|1[0-4])(?::?(?P<minutes>[0-5]\d))?")


def zone_named(name: str) -> tzinfo | None:
    """Such as Europe/Berlin, UTC, +01:00 or UTC-5."""
    text = name.strip().lower()
    if text in ("utc", "gmt", "z"):
        return UTC
    offset = _OFFSET.fullmatch(text)
    if offset:
        size = timedelta(hours=int(offset["hours"]), minutes=int(offset["minutes"] or 0))
        return timezone(size if offset["sign"] == "+" else -size)
    key = next((key for key in available_timezones() if key.lower() == text.replace(" ", "_")), None)
    return ZoneInfo(key) if key else None


def all_zones() -> list[ZoneInfo]:
    return [ZoneInfo(key) for key in sorted(available_timezones())]


def zones_that_explain(
    before: datetime, now: datetime, step_s: float, zones: Iterable[ZoneInfo] | None
) -> list[ZoneInfo]:
    """Of these zones, or of all, those in which one local time does follow the other by the step."""

    def instants(stamp: datetime, zone: ZoneInfo) -> list[float]:
        return [stamp.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1)]

    def fits(zone: ZoneInfo) -> bool:
        # A meter may stamp the end of each period, by the clock that held at its start.
        for shift in (timedelta(), timedelta(seconds=step_s)):
            pairs = product(instants(before - shift, zone), instants(now - shift, zone))
            if any(later - earlier == step_s for earlier, later in pairs):
                return True
        return False

    return [zone for zone in zones or all_zones() if fits(zone)]


def in_civil_time(local: pd.DatetimeIndex, zone: tzinfo) -> pd.DatetimeIndex:
    """A time that the clocks pass twice is summer time when it first appears. One that they skip becomes NaT."""
    return local.tz_localize(zone, ambiguous=~local.duplicated(), nonexistent="NaT")


def in_standard_time(local: pd.DatetimeIndex, zone: tzinfo) -> pd.DatetimeIndex:
    """For a clock that is not put forward in summer."""
    offsets = [zone.utcoffset(datetime(local[0].year, month, 1)) or timedelta() for month in (1, 7)]
    return local.tz_localize(timezone(min(offsets))).tz_convert(zone)
