"""pandapower's JSON and Excel files, reduced to plain tables.

pandapower's own readers import whatever module a file names, also inside nested JSON and cells. So they never see
the file. Only numbers, flags and texts are taken from it, and its `_module` and `dtype` entries are never used.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from networks.errors import Fault, Findings, InputError
from networks.json_text import parse_json
from networks.pandapower_import.checks import BUS_COLUMNS
from networks.tables import limits
from networks.tables.book import Book
from networks.tables.sheet import Unreadable

Plain = bool | int | float | str | None
PARAMETERS = ("name", "f_hz", "sn_mva", "version", "format_version")
# Results, drawings, catalogues and time series do not bear on a power flow.
SKIPPED_STARTS = ("_", "res_")
SKIPPED_ENDS = ("_geodata", "_std_types", "_profiles", "dtypes")
SKIPPED_COLUMNS = ("object",)
# Of the drawings, only the places of the buses are read.
BUS_GEODATA = "bus_geodata"
STAND_IN = "a saved object"


@dataclass(frozen=True)
class PlainTable:
    columns: list[str]
    index: list[Plain]
    rows: list[list[Plain]]


@dataclass
class SavedNetwork:
    parameters: dict[str, Plain] = field(default_factory=dict)
    flow_options: dict[str, Plain] = field(default_factory=dict)
    tables: dict[str, PlainTable] = field(default_factory=dict)


def is_saved_json(document: object) -> bool:
    if not isinstance(document, dict):
        return False
    return document.get("_class") == "pandapowerNet" or {"bus", "ext_grid"} <= document.keys()


def is_saved_workbook(book: Book) -> bool:
    names = set(book.sheet_names)
    return "bus" in names and ("dtypes" in names or {"parameters", "ext_grid"} <= names)


def reduce_json(document: dict[str, Any], label: str, findings: Findings) -> SavedNetwork:
    entries = document.get("_object", document)
    if isinstance(entries, str):  # as pandapower 2.0 wrote it
        entries = parse_json(entries, label, findings)
    if not isinstance(entries, dict):
        raise InputError(Fault("this pandapower file is damaged: it holds no tables", label))
    saved = SavedNetwork({name: _plain(entries[name]) for name in PARAMETERS if name in entries})
    options = entries.get("user_pf_options")
    if isinstance(options, dict):
        saved.flow_options = {name: _plain(value) for name, value in options.items()}
    for name, entry in entries.items():
        is_table = isinstance(entry, dict) and entry.get("_class") in ("DataFrame", "GeoDataFrame")
        if name in BUS_COLUMNS and not is_table:
            raise InputError(Fault("this table is damaged, or older than pandapower 2.0", f"{label}, table {name}"))
        if is_table and not _is_skipped(name):
            saved.tables[name] = _json_table(entry, f"{label}, table {name}", findings)
    return saved


def reduce_workbook(book: Book) -> SavedNetwork:
    saved = SavedNetwork()
    for name in book.sheet_names:
        if _is_skipped(name):
            continue
        table = _sheet_table(book.read(name).rows)
        if name == "parameters":
            saved.parameters = {key: value for key, value in _named_values(table).items() if key in PARAMETERS}
        elif name == "user_pf_options":
            saved.flow_options = _named_values(table)
        else:
            saved.tables[name] = table
    return saved


def _is_skipped(name: str) -> bool:
    return name != BUS_GEODATA and (name.startswith(SKIPPED_STARTS) or name.endswith(SKIPPED_ENDS))


def _json_table(entry: dict[str, Any], place: str, findings: Findings) -> PlainTable:
    content = entry.get("_object")
    if isinstance(content, str):
        content = parse_json(content, place, findings)
    match content:
        case {"columns": list(columns), "index": list(index), "data": list(rows)}:
            are_whole = all(isinstance(row, list) and len(row) == len(columns) for row in rows)
            if are_whole and len(rows) == len(index):
                return _plain_table(columns, index, rows, place)
        case dict() if all(isinstance(column, dict) for column in content.values()):
            # A table with several levels of index is saved column by column.
            keys = list(dict.fromkeys(key for column in content.values() for key in column))
            cells = ([column.get(key) for column in content.values()] for key in keys)
            return _plain_table(list(content), [_index_of(key) for key in keys], cells, place)
    raise InputError(Fault("this table is damaged: its columns, index and rows do not fit together", place))


def _index_of(key: str) -> int | str:
    return int(key) if key.isdecimal() and len(key) < 18 else key


def _sheet_table(rows: Sequence[Sequence[object]]) -> PlainTable:
    """The first row holds the columns' names, and the first column the index."""
    filled = [row for row in rows if any(cell is not None for cell in row)]
    if not filled:
        return PlainTable([], [], [])
    header, *body = filled
    cells = ([_excel_value(row, position) for position in range(1, len(header))] for row in body)
    return _plain_table([_as_key(name) for name in header[1:]], [row[0] for row in body], cells, "a sheet")


def _as_key(header: object) -> object:
    """A retyped header, such as In service, must not leave its column to the default."""
    return "_".join(header.lower().split()) if isinstance(header, str) else header


def _excel_value(row: Sequence[object], position: int) -> object:
    cell = row[position] if position < len(row) else None
    if cell in ("inf", "-inf"):  # a workbook has no infinite numbers
        return float(str(cell))
    return cell.cause if isinstance(cell, Unreadable) else cell


def _plain_table(
    columns: Sequence[object], index: Sequence[object], rows: Iterable[Sequence[object]], place: str
) -> PlainTable:
    if len(columns) * len(index) > limits.CELLS:
        raise limits.past_limit(place, "cells", limits.CELLS)
    kept = [position for position, name in enumerate(columns) if name is not None and name not in SKIPPED_COLUMNS]
    return PlainTable(
        columns=[str(columns[position]) for position in kept],
        index=[_plain(key) for key in index],
        rows=[[_plain(row[position]) for position in kept] for row in rows],
    )


def _named_values(table: PlainTable) -> dict[str, Plain]:
    """A sheet of settings has one row. In older files it has one column."""
    if table.columns == ["parameter"]:
        return {str(name): row[0] for name, row in zip(table.index, table.rows, strict=True)}
    return dict(zip(table.columns, table.rows[0], strict=True)) if table.rows else {}


def _plain(value: object) -> Plain:
    if isinstance(value, dict) and value.get("_module") == "numpy":
        value = _numpy_scalar(value)
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if value is None or isinstance(value, int | str):
        return value
    return STAND_IN if isinstance(value, dict | list) else str(value)


def _numpy_scalar(entry: dict[str, Any]) -> object:
    """pandapower wraps numpy's numbers and flags as objects, some with their value as text."""
    value = entry.get("_object")
    if value in ("true", "false"):
        return value == "true"
    if value in ("nan", "inf", "-inf"):
        return float(str(value))
    return value
