"""From a sheet to a profile's columns, each with its role."""

from collections.abc import Sequence
from dataclasses import replace

from networks.errors import Fault, Findings, InputError, listed
from networks.profiles.quantities import Kind, Quantity, Unit, header_words, quantity_of
from networks.profiles.roles import ROLE_OF, TIME_ROLES, role_of, with_roles_settled
from networks.profiles.stamps import is_clock
from networks.profiles.table import Cells, ProfileTable, Role
from networks.profiles.time_columns import time_columns
from networks.tables.layout import Layout, find_layout
from networks.tables.row_kinds import is_figure, is_unit, rough_number
from networks.tables.schema import FORMAT_VERSION, NEWER_FORMAT, plain
from networks.tables.sheet import Sheet, column_letter

# A header with this many times of day stands over a row for each date.
FEWEST_TIMES_OF_DAY = 24
UNITS_HEADERS = ("unit", "units", "uom", "einheit", "unité", "unite")
# A column, since a line above the header would trip up pandas and a spreadsheet's sorting.
VERSION_HEADER = "format_version"
TIME_WORDS = {"time", "date", "timestamp", "datetime", "mtu", "start", "end", "zeit", "zeitstempel", "fecha"}


def count_known(headers: Sequence[str]) -> int:
    """A row of metadata, such as `Date: 2024-05-01`, holds a figure or only one cell, and counts for nothing."""
    filled = [header for header in headers if header]
    times_of_day = set(filter(is_clock, filled))
    if len(times_of_day) >= FEWEST_TIMES_OF_DAY:
        return len(times_of_day)
    if len(headers) < 2 or any(is_figure(header) or header.endswith(":") for header in filled[:2]):
        return 0
    times = sum(map(_names_times, filled))
    # A title may speak of load and solar too, so those count only beside a plain header of times.
    # Nor is a row of metadata the header because it names both the export's first date and its last.
    if not any(plain(header) in ROLE_OF for header in filled):
        return min(times, 1)
    return times + sum(quantity_of(header).kind is not Kind.UNKNOWN for header in headers[1:])


def _names_times(header: str) -> bool:
    words = header_words(header)
    time_words = TIME_WORDS.intersection(words)
    # A title may hold a word such as date too, but it is longer.
    return plain(header) in ROLE_OF or (bool(time_words) and len(words) - len(time_words) <= 2)


def split_into_columns(sheet: Sheet) -> tuple[ProfileTable, Layout]:
    layout = find_layout(sheet, count_known)
    if layout.header_row is None or not layout.rows:
        cause = "a profile needs a header, such as hour, load_factor, pv_factor, and rows under it"
        raise InputError(Fault(cause, sheet.label))

    rows = [row.number for row in layout.rows]
    columns = []
    for position, header in enumerate(layout.headers):
        values = layout.column(position)
        letter = column_letter(position)
        if header:
            name = layout.names[position]
            role = role_of(name if _is_time_with_format(name, header) else header, values)
            columns.append(Cells(quantity_of(header), role, values, sheet.label, rows, letter))
        elif any(cell is not None for cell in values):
            unnamed = Quantity("", f"column{letter.lower()}", Kind.UNKNOWN)
            columns.append(Cells(unnamed, role_of("", values), values, sheet.label, rows, letter))

    lines = (",".join(str(cell) for cell in row.cells if cell is not None) for row in layout.preamble)
    table = ProfileTable(sheet.label, columns, "\n".join(lines), sheet.delimiter)
    table = with_roles_settled(_without_version(table))
    table = _with_units_column_applied(_with_index_settled(table))
    return replace(table, zone=time_columns(table).named_zone), layout


def surprises(table: ProfileTable, layout: Layout) -> list[str]:
    """A service's own totals and footer surprise nobody."""
    findings = Findings()
    layout.warn_of_surprises(findings, notes=table.service is None)
    letters = {column.letter for column in table.columns}
    used = [position for position in range(len(layout.names)) if column_letter(position) in letters]
    layout.warn_of_hidden_columns(used, findings)
    return findings.warnings


def _without_version(table: ProfileTable) -> ProfileTable:
    versions = table.headed(VERSION_HEADER)
    if versions is None or len(table.columns) == 1:
        return table
    if any(rough_number(cell) > FORMAT_VERSION for cell in set(versions.values)):
        raise InputError(Fault(NEWER_FORMAT, table.label))
    return replace(table, columns=[column for column in table.columns if column is not versions])


def _is_time_with_format(name: str, header: str) -> bool:
    """Such as `Hour` over `(1-24)`. A unit such as `min` under `Time` changes the meaning, so it is kept."""
    return ROLE_OF.get(plain(name)) in TIME_ROLES and not plain(header).endswith(("min", "minutes", "s", "sec"))


def _with_units_column_applied(table: ProfileTable) -> ProfileTable:
    """Some exports give the unit of their readings in the next column, on every row."""
    columns = list(table.columns)
    for position, units in enumerate(columns[1:], 1):
        readings = columns[position - 1]
        if plain(units.header) not in UNITS_HEADERS or readings.quantity.unit is not Unit.NONE:
            continue
        symbols = {cell for cell in units.values if isinstance(cell, str) and is_unit(cell)}
        if len(symbols) > 1:
            raise InputError(
                units.column_fault(f"the readings are in several units ({listed(sorted(symbols))}); keep one")
            )
        if symbols and readings.role is Role.VALUE:
            columns[position - 1] = replace(readings, quantity=quantity_of(f"{readings.header} ({symbols.pop()})"))
    return replace(table, columns=columns)


def _with_index_settled(table: ProfileTable) -> ProfileTable:
    """pandas leaves its index without a header. It gives the hours, unless another column gives the times."""
    index, *others = table.columns
    if index.header or index.role is not Role.VALUE or index.letter != "A":
        return table
    if table.first(*TIME_ROLES):
        return replace(table, columns=others)
    return replace(table, columns=[replace(index, role=Role.CLOCK), *others])
