"""The ENTSO-E Transparency Platform: load, generation and day-ahead prices, in its old and its new layout.

Each row names its span, such as "01.01.2021 00:00 - 01.01.2021 01:00". The old layout has a column for each type of
generation, and an empty row for the hour that the clocks skip. The new layout has a row for each type.
"""

import re
from dataclasses import replace
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from networks.errors import Fault, InputError, listed
from networks.profiles.quantities import Kind, quantity_of
from networks.profiles.stamps import read_stamp
from networks.profiles.table import Cells, ProfileTable, Role
from networks.profiles.values import has_no_reading, number_reader, read_numbers
from networks.profiles.zones import in_civil_time
from networks.tables.cells import CellError
from networks.tables.schema import plain

_STAMP = r"\d\d[./]\d\d[./]\d{4} \d\d:\d\d(?::\d\d)?"
_SPAN = re.compile(rf"(?P<start>{_STAMP})(?: \([A-Z/]+\))? [-–] (?P<end>{_STAMP})(?: \([A-Z/]+\))?")
# The platform's "CET" is the clock on the wall, summer time included.
ZONES = {"CES?T": "Europe/Brussels", "EES?T": "Europe/Athens", "WES?T": "Europe/Lisbon"}
HOUR = pd.Timedelta(hours=1)


def recognises(table: ProfileTable) -> bool:
    return _spans(table) is not None


def convert(table: ProfileTable) -> ProfileTable:
    table = _one_area_and_auction(table)
    table = _types_as_columns(table)
    spans = _spans(table)
    assert spans is not None
    zone = _zone(spans)
    table = replace(table, columns=[replace(spans, role=Role.DATE), *_readings(table)], service="ENTSO-E", zone=zone)
    return _in_even_steps(_without_empty_ends(table), zone)


def _spans(table: ProfileTable) -> Cells | None:
    for column in table.columns:
        if re.match(r"mtu|time(utc|[cew]et)", plain(column.header)) and _SPAN.fullmatch(str(column.values[0])):
            return column
    return None


def _zone(spans: Cells) -> tzinfo:
    text = f"{spans.header} {spans.values[0]}".upper()
    if "UTC" in text:
        return UTC
    for abbreviation, key in ZONES.items():
        if re.search(rf"\b{abbreviation}\b", text):
            return ZoneInfo(key)
    raise InputError(spans.column_fault("these times name no zone that is known; download the file in UTC"))


def _one_area_and_auction(table: ProfileTable) -> ProfileTable:
    areas = table.headed("Area")
    auctions = table.headed("Sequence")
    if areas and len(set(areas.values)) > 1:
        cause = f"the file holds several areas ({listed(dict.fromkeys(areas.values))}); download one"
        raise InputError(areas.column_fault(cause))
    if auctions is None or len(set(auctions.values)) == 1:
        return table
    # Sequence 1 is the coupled day-ahead auction, and sequence 2 a local one.
    main = min(map(str, auctions.values))
    rows = [index for index, auction in enumerate(auctions.values) if auction == main]
    warning = f"{table.label}: of the file's auctions, '{main}' is used"
    return replace(table.only(rows), warnings=(*table.warnings, warning))


def _types_as_columns(table: ProfileTable) -> ProfileTable:
    """From a row for each type of generation to a column for each solar and wind type."""
    types = table.headed("Production Type")
    spans = _spans(table)
    power = next((column for column in table.columns if column.quantity.is_metered), None)
    if types is None or spans is None or power is None:
        return table
    rows_by_type: dict[str, list[int]] = {}
    for index, name in enumerate(types.values):
        if quantity_of(str(name)).kind in (Kind.SOLAR, Kind.WIND):
            rows_by_type.setdefault(str(name), []).append(index)
    if not rows_by_type:
        raise InputError(types.column_fault("there is no solar or wind generation among these types"))

    times = spans.only(next(iter(rows_by_type.values())))
    columns = [times]
    for name, rows in rows_by_type.items():
        if spans.only(rows).values != times.values:
            raise InputError(types.fault(rows[0], f"'{name}' has other times than the rest; download one type"))
        columns.append(replace(power.only(rows), quantity=quantity_of(f"{name} (MW)")))
    return replace(table, columns=columns)


def _readings(table: ProfileTable) -> list[Cells]:
    """The columns that matter, of which one of each kind serves by default."""
    by_kind: dict[Kind, list[Cells]] = {Kind.LOAD: [], Kind.SOLAR: [], Kind.WIND: [], Kind.PRICE: []}
    for column in table.having(Role.VALUE):
        is_a_plants_own_use = "consumption" in column.header.lower()
        is_intraday = "intraday" in column.header.lower()
        if is_a_plants_own_use or is_intraday or all(map(has_no_reading, column.values)):
            continue
        if column.quantity.kind in by_kind:
            by_kind[column.quantity.kind].append(column)

    columns = by_kind.pop(Kind.PRICE)
    for kind, found in by_kind.items():
        measured = [column for column in found if "forecast" not in column.header.lower()] or found
        if len(measured) == 1:
            columns.append(replace(measured[0], quantity=replace(measured[0].quantity, name=kind.value)))
            found = [column for column in found if column is not measured[0]]
        elif kind is Kind.WIND and sorted("offshore" in column.header.lower() for column in measured) == [False, True]:
            columns.append(_all_wind(measured, table))
        columns += found
    if not columns:
        raise InputError(Fault("this ENTSO-E file has no values of load, solar, wind or day-ahead price", table.label))
    return columns


def _all_wind(onshore_and_offshore: list[Cells], table: ProfileTable) -> Cells:
    reader = number_reader(table)
    total_mw = np.sum([read_numbers(column, reader) for column in onshore_and_offshore], axis=0)
    quantity = replace(quantity_of("Wind, onshore and offshore (MW)"), name="wind")
    values = [None if np.isnan(value) else value for value in total_mw.tolist()]
    return replace(onshore_and_offshore[0], quantity=quantity, values=values)


def _without_empty_ends(table: ProfileTable) -> ProfileTable:
    """A download of the present year runs on to its end with no values."""
    main = table.having(Role.VALUE)[0]
    filled = [index for index, cell in enumerate(main.values) if not has_no_reading(cell)]
    empty_rows = len(table) - 1 - filled[-1]
    if not empty_rows:
        return table
    warning = f"{table.label}: the last {empty_rows:,} rows have no value, so they are left out"
    return replace(table.only(range(filled[-1] + 1)), warnings=(*table.warnings, warning))


def _in_even_steps(table: ProfileTable, zone: tzinfo) -> ProfileTable:
    """Rows in order, with their offset from UTC. Where the file changes its step, the longer rows are repeated."""
    spans = table.columns[0]
    starts, ends = _starts_and_ends(spans)
    # A span across a clock change seems an hour longer or shorter than it is.
    lengths = (ends - starts) % HOUR
    lengths = lengths.where(lengths > pd.Timedelta(0), HOUR)
    step = lengths.min()
    repeats = np.asarray(lengths // step)

    instants = in_civil_time(starts, zone)
    rows = np.repeat(np.arange(len(table)), np.where(instants.isna(), 0, repeats))
    place_in_row = np.arange(len(rows)) - np.searchsorted(rows, rows)
    instants = instants[rows] + place_in_row * step
    order = instants.argsort(kind="stable")
    table = table.only(rows[order].tolist())
    times = replace(table.columns[0], values=list(instants[order].to_pydatetime()))
    return replace(table, columns=[times, *table.columns[1:]])


def _starts_and_ends(spans: Cells) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    starts = []
    ends = []
    for index, cell in enumerate(spans.values):
        match = _SPAN.fullmatch(str(cell))
        try:
            if match is None:
                raise CellError(f"'{str(cell)[:60]}' is not a span of time like the first row's")
            starts.append(read_stamp(match["start"], day_first=True))
            ends.append(read_stamp(match["end"], day_first=True))
        except CellError as error:
            raise InputError(spans.fault(index, str(error))) from error
    return pd.DatetimeIndex(starts), pd.DatetimeIndex(ends)
