"""The settings sheet: one name and one value to a row, or a header above one row of values."""

from typing import Any

from networks.errors import Findings
from networks.tables.cells import CellError, NumberReader, read_cell
from networks.tables.header import match_columns
from networks.tables.schema import FORMAT_VERSION, Kind, Table, plain
from networks.tables.sheet import Sheet, column_letter


def read_settings(sheet: Sheet | None, table: Table, findings: Findings) -> dict[str, Any]:
    if sheet is None:
        return {}
    entries = _entries(sheet, table)
    matches = match_columns([name for name, *_ in entries], table)
    numbers = [entries[match.position][1] for match in matches if match.column.kind is Kind.NUMBER]
    reader = NumberReader((text for text in numbers if isinstance(text, str)), sheet.delimiter)
    settings: dict[str, Any] = {}
    for match in matches:
        name, cell, row, position = entries[match.position]
        try:
            value = None if cell is None else read_cell(cell, match.column, match.factor, reader)
            if value is not None and settings.setdefault(match.column.key, value) != value:
                raise CellError("is given twice, with different values")
        except CellError as error:
            findings.fault(f"{name}: {error}", sheet.label, row, column_letter(position))
    matched = {match.position for match in matches}
    for index, (name, cell, row, _) in enumerate(entries):
        if index not in matched and cell is not None:
            findings.warn(f"'{name}' is not a known setting, so it is ignored", sheet.label, row)
    if settings.pop("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        findings.fault("written in a newer format than this release reads; upgrade Planner", sheet.label)
        findings.raise_faults()
    return settings


def _entries(sheet: Sheet, table: Table) -> list[tuple[str, object, int, int]]:
    """Each setting's name, its cell, and that cell's row and position."""
    rows = [(row, cells) for row, cells in enumerate(sheet.rows, 1) if any(c is not None for c in cells)]
    if len(rows) == 2:
        (_, names), (row, values) = rows
        if len(names) == 1 or len(match_columns([str(name) for name in names], table)) > 1:
            pairs = enumerate(zip(names, values, strict=False))
            return [(str(name), value, row, position) for position, (name, value) in pairs]
    entries = []
    for row, cells in rows:
        start = next(position for position, cell in enumerate(cells) if cell is not None)
        value = cells[start + 1] if start + 1 < len(cells) else None
        if plain(str(value)) != "value":
            entries.append((str(cells[start]), value, row, start + 1))
    return entries
