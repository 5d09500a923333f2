"""A meter's export with a row for each time and channel, where a cell such as "Import (kW)" names the channel."""

from collections import Counter, defaultdict
from dataclasses import replace

from networks.profiles.quantities import Kind, Unit, header_words, quantity_of
from networks.profiles.roles import TIME_ROLES
from networks.profiles.table import Cells, ProfileTable, Role
from networks.profiles.values import is_number

READING_WORDS = {"value", "reading", "quantity", "wert", "messwert", "valeur", "valor"}

# A row's cells of time, and how often its channel has had them before, since the clocks pass one hour twice.
Moment = tuple[tuple[object, ...], int]


def recognises(table: ProfileTable) -> bool:
    return table.first(*TIME_ROLES) is not None and _channels(table) is not None and _readings(table) is not None


def convert(table: ProfileTable) -> ProfileTable:
    """To a column for each channel, on the times of the load."""
    channels = _channels(table)
    readings = _readings(table)
    assert channels is not None and readings is not None
    times = table.having(*TIME_ROLES)
    rows_by_channel = _rows_by_channel(channels, times)
    loads = [name for name in rows_by_channel if quantity_of(name).kind is Kind.LOAD]
    main_rows = rows_by_channel[loads[0] if loads else str(channels.values[0])]
    indices = list(main_rows.values())
    columns = [column.only(indices) for column in times]
    for name, rows in rows_by_channel.items():
        values = [readings.values[rows[moment]] if moment in rows else None for moment in main_rows]
        columns.append(replace(readings.only(indices), quantity=quantity_of(name), values=values))
    return replace(table, columns=columns)


def _channels(table: ProfileTable) -> Cells | None:
    for column in table.having(Role.VALUE):
        first = column.values[0]
        if isinstance(first, str) and not is_number(first) and quantity_of(first).is_metered:
            return column
    return None


def _readings(table: ProfileTable) -> Cells | None:
    for column in table.having(Role.VALUE):
        is_named = not READING_WORDS.isdisjoint(header_words(column.header))
        if is_named and column.quantity.unit is Unit.NONE and any(map(is_number, column.values)):
            return column
    return None


def _rows_by_channel(channels: Cells, times: list[Cells]) -> dict[str, dict[Moment, int]]:
    rows_by_channel: dict[str, dict[Moment, int]] = defaultdict(dict)
    seen: Counter[tuple[object, ...]] = Counter()
    for index, channel in enumerate(channels.values):
        time = tuple(column.values[index] for column in times)
        rows_by_channel[str(channel)][time, seen[channel, time]] = index
        seen[channel, time] += 1
    return rows_by_channel
