"""The settings sheet: one name and one value to a row, or a header above one row of values."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from networks.errors import Findings
from networks.tables.cells import CellError, NumberReader, read_cell
from networks.tables.header import match_columns
from networks.tables.layout import Layout
from networks.tables.row_kinds import Row, is_unit
from networks.tables.schema import FORMAT_VERSION, NEWER_FORMAT, Kind, Table, plain
from networks.tables.sheet import Sheet, column_letter
from networks.tables.unknown import (
    columns_without_unit,
    find_risk,
    headers_with_units,
    holds_values,
    is_note,
    risk_message,
)


class Entry(NamedTuple):
    """A setting's name, its cell, and where that cell is."""

    name: str
    cell: object
    row: int
    position: int


def read_settings(sheet: Sheet | None, table: Table, findings: Findings) -> dict[str, Any]:
    if sheet is None:
        return {}
    rows = [Row(number, cells) for number, cells in enumerate(sheet.rows, 1) if cells.count(None) < len(cells)]
    Layout(sheet, rows=rows).warn_of_surprises(findings)
    entries = _entries_across(rows, table) or _entries_down(rows, table)
    matches = match_columns([entry.name for entry in entries], table)
    numbers = [entries[match.position].cell for match in matches if match.column.kind is Kind.NUMBER]
    reader = NumberReader((text for text in numbers if isinstance(text, str)), sheet.delimiter)
    settings: dict[str, Any] = {}
    for match in matches:
        entry = entries[match.position]
        try:
            value = None if entry.cell is None else read_cell(entry.cell, match.column, match.factor, reader)
            if value is not None and settings.setdefault(match.column.key, value) != value:
                raise CellError("is given twice, with different values")
        except CellError as error:
            findings.fault(f"{entry.name}: {error}", sheet.label, entry.row, column_letter(entry.position))
    if settings.pop("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        findings.fault(NEWER_FORMAT, sheet.label)
        findings.raise_faults()
    matched = {match.position for match in matches}
    for index, entry in enumerate(entries):
        if index not in matched and entry.cell is not None and not is_note(entry.name):
            _report_unknown(entry, table, settings, sheet.label, findings)
    return settings


def _report_unknown(entry: Entry, table: Table, settings: dict[str, Any], label: str, findings: Findings) -> None:
    meant = [column for column in columns_without_unit(entry.name, table) if column.key not in settings]
    risk = find_risk(entry.name, [entry.cell], table, settings)
    if meant and holds_values([entry.cell]):
        examples = headers_with_units(entry.name, meant)
        findings.fault(f"'{entry.name}' gives no unit; write, for example, {examples}", label, entry.row)
    elif risk:
        findings.fault(risk_message(risk, f"the setting '{entry.name}'"), label, entry.row)
    else:
        findings.warn(f"'{entry.name}' is not a known setting, so it is ignored", label, entry.row)


def _entries_across(rows: Sequence[Row], table: Table) -> list[Entry]:
    """The settings if they are a header above one row of values, or else none."""
    if len(rows) != 2:
        return []
    header, values = rows
    names = [str(name) for name in header.cells]
    if len(names) > 1 and len(match_columns(names, table)) <= 1:
        return []
    return [Entry(name, values.cell(position), values.number, position) for position, name in enumerate(names)]


def _entries_down(rows: Sequence[Row], table: Table) -> list[Entry]:
    """Each row holds a name, a value and perhaps its unit."""
    entries = []
    for row in rows:
        start = next(position for position, cell in enumerate(row.cells) if cell is not None)
        name = str(row.cells[start])
        value = row.cell(start + 1)
        unit = row.cell(start + 2)
        if isinstance(unit, str) and is_unit(unit) and match_columns([f"{name} {unit}"], table):
            name = f"{name} ({unit})"
        if plain(str(value)) != "value":
            entries.append(Entry(name, value, row.number, start + 1))
    return entries
