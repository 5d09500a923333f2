"""A case's tables as a workbook that explains its columns, or as CSV files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from networks.profiles.quantities import says_percent
from networks.profiles.stamps import clock_label, clock_seconds, read_stamp
from networks.tables import schema
from networks.tables.cells import CellError, NumberReader, looks_numeric
from networks.tables.sheet import Percentage, Sheet
from planner.framework.outputs import stamped_workbook
from reports.document import Page, Table
from reports.files import csv_bytes

Rows = Sequence[Mapping[str, Any]]


def template_files(
    path: Path,
    tables: Sequence[schema.Table],
    rows: Mapping[str, Rows],
    settings: Mapping[str, Any],
    offered: Mapping[str, Sequence[str]],
    copied: Mapping[str, Sheet] | None = None,
) -> dict[Path, bytes]:
    """The content of each file. `offered` names the columns that are written even when they are empty.

    Sheets in `copied` have no fixed columns, and are written cell for cell.
    """
    sheets = {}
    for table in tables:
        if table.name == "settings":
            sheets[table.name] = _settings_sheet(table, settings, offered.get(table.name, ()))
        elif table.name in rows:
            sheets[table.name] = _data_sheet(table, rows[table.name], offered.get(table.name, ()))
    for name, sheet in (copied or {}).items():
        sheets[name] = _copy(sheet)
    if path.suffix.lower() != ".xlsx":
        return {path / f"{name}.csv": csv_bytes(sheet) for name, sheet in sheets.items()}
    pages = [Page(name, [sheet]) for name, sheet in sheets.items()]
    return {path: stamped_workbook([*pages, Page("columns", [Table(column_reference(tables))])])}


def column_reference(tables: Sequence[schema.Table]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "sheet": table.name,
            "column": column.key,
            "unit": column.unit.symbol or None,
            "if_blank": "needed" if column.required else column.default or None,
            "meaning": column.meaning,
        }
        for table in tables
        for column in table.columns
    )


def _data_sheet(table: schema.Table, rows: Rows, offered: Sequence[str]) -> Table:
    used = {key for row in rows for key in row}
    columns = [column for column in table.columns if column.required or column.key in (*used, *offered)]
    declared = {column.key for column in table.columns}
    # A matrix has a column for each of its rows, which no schema can list.
    columns += [schema.Column(key, table.meaning) for key in (rows[0] if rows else ()) if key not in declared]
    cells = [[_cell(row, column) for column in columns] for row in rows]
    return Table(
        pd.DataFrame(cells, columns=[column.key for column in columns], dtype=object),
        raw=True,
        notes={column.key: column.meaning for column in columns},
        text_columns=[column.key for column in columns if column.kind is schema.Kind.TEXT],
    )


def _copy(sheet: Sheet) -> Table:
    rows = [row for row in sheet.rows if any(cell is not None for cell in row)]
    numbers_as_text = {cell for row in rows for cell in row if looks_numeric(cell) and isinstance(cell, str)}
    reader = NumberReader(numbers_as_text, sheet.delimiter)
    in_percent = {at for row in rows for at, cell in enumerate(row) if isinstance(cell, str) and says_percent(cell)}

    cells = [[_portable(cell, reader, in_percent=at in in_percent) for at, cell in enumerate(row)] for row in rows]
    frame = pd.DataFrame(cells or [[]], dtype=object)
    # Blank headers must differ to be columns, and the reader strips them again.
    headers = [" " * (place + 1) if pd.isna(cell) else str(cell) for place, cell in enumerate(frame.iloc[0])]
    return Table(frame.iloc[1:].set_axis(headers, axis=1), raw=True)


def _portable(cell: object, reader: NumberReader, *, in_percent: bool) -> object:
    """Numbers lose their local decimal mark, and times become text."""
    if isinstance(cell, Percentage) and in_percent:
        return 100 * cell
    if isinstance(cell, str):
        with suppress(CellError):
            return reader.read(cell)
        return cell
    if cell is None or looks_numeric(cell):
        return cell
    return _time_text(cell)


def _time_text(cell: object) -> str:
    seconds = clock_seconds(cell)
    if seconds is None:
        return str(read_stamp(cell, day_first=True)) if isinstance(cell, date) else str(cell)
    return clock_label(seconds)


def _cell(row: Mapping[str, Any], column: schema.Column) -> Any:
    value = row.get(column.key)
    return int(value) if isinstance(value, bool) else value


def _settings_sheet(table: schema.Table, settings: Mapping[str, Any], offered: Sequence[str]) -> Table:
    values = {**settings, "format_version": schema.FORMAT_VERSION}
    columns = [column for column in table.columns if column.key in (*values, *offered)]
    cells = [(column.key, values.get(column.key), column.meaning) for column in columns]
    return Table(pd.DataFrame(cells, columns=["setting", "value", "meaning"], dtype=object), raw=True)
