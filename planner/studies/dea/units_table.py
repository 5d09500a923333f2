"""The table that `dea` scores: a row for each unit, and a column for each input and output."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from networks.arguments import argument
from networks.arrays import Floats
from networks.errors import Fault, InputError, listed, suggestion
from networks.tables.book import open_book
from networks.tables.cells import CellError, NumberReader, as_text, read_cell
from networks.tables.layout import Layout, find_layout
from networks.tables.row_kinds import is_figure
from networks.tables.schema import Column, plain
from networks.tables.sheet import Sheet, column_letter, frame_sheet
from planner.framework.checks import InputChecks

FIGURE = Column("figure", "An input or an output.", low=0)


@dataclass(frozen=True, eq=False)
class UnitsTable:
    """`inputs` and `outputs` have a row for each unit. `headers` names their columns, inputs first."""

    label: str
    names: list[str]
    headers: list[str]
    inputs: Floats
    outputs: Floats
    files: tuple[Path, ...]


def read_units(
    source: object, sheet_name: str | None, inputs: list[str], outputs: list[str], checks: InputChecks
) -> UnitsTable:
    wanted = [*inputs, *outputs]
    sheets, files = checks.load(lambda source: _open_sheets(source, sheet_name, checks), source)
    layout = checks.load(lambda _: _find_table(sheets, wanted), source)
    label = layout.sheet.label
    positions = _scored_positions(layout, wanted, checks)
    layout.warn_of_surprises(checks)
    layout.warn_of_hidden_columns(positions, checks)
    names = _unit_names(layout, positions, checks)
    values = _figures(layout, positions, wanted, checks)
    input_values, output_values = np.hsplit(values, [len(inputs)])
    for row, unit_inputs in zip(layout.rows, input_values, strict=True):
        if not unit_inputs.any():
            cause = "all of this unit's inputs are zero, so it has no efficiency"
            checks.fault(cause, label, row.number, column_letter(positions[0]))
    if len(layout.rows) < 2:
        checks.fault("DEA compares units, so it needs at least two rows under the header", label)
    headers = [layout.headers[position] for position in positions]
    return UnitsTable(label, names, headers, input_values, output_values, files)


def _open_sheets(source: Any, name: str | None, checks: InputChecks) -> tuple[list[Sheet], tuple[Path, ...]]:
    if isinstance(source, pd.DataFrame):
        has_names_in_index = pd.api.types.is_string_dtype(source.index) and source.index.name not in source.columns
        is_all_figures = all(pd.api.types.is_numeric_dtype(dtype) for dtype in source.dtypes)
        frame = source.reset_index() if has_names_in_index and is_all_figures else source
        return [frame_sheet("table", frame)], ()
    if not isinstance(source, str | os.PathLike):
        raise InputError(Fault(f"expected a file or a pandas frame, not {type(source).__name__}"))
    path = Path(source).expanduser()
    if not path.exists():
        raise InputError(Fault("there is no such file", str(source)))
    book = open_book(path, checks)
    if name is not None and name not in book.sheet_names:
        hint = suggestion(name, book.sheet_names) or f"; there are {listed(book.sheet_names)}"
        raise InputError(Fault(f"there is no sheet '{name}'{hint}", argument("sheet")))
    names = [name] if name else book.sheet_names
    return [book.read(sheet_name) for sheet_name in names], tuple(book.files)


def _find_table(sheets: Sequence[Sheet], wanted: list[str]) -> Layout:
    """The sheet that has the most of the wanted columns."""

    def count_wanted(texts: Sequence[str]) -> int:
        return sum(1 for name in wanted if _positions_of(name, texts))

    layouts = [find_layout(sheet, count_wanted) for sheet in sheets]
    tables = [layout for layout in layouts if layout.names or layout.rows]
    if not tables:
        raise InputError(Fault("holds no table", sheets[0].label if sheets else None))
    if sum(1 for layout in tables if layout.known == len(wanted)) > 1:
        raise InputError(Fault("several sheets have these columns; name one", argument("sheet")))
    best = max(tables, key=lambda layout: (layout.known, bool(layout.names)))
    if not best.names:
        cause = f"there is no header; add a first row that names each column, {listed(wanted)} among them"
        raise InputError(Fault(cause, best.sheet.label))
    return best


def _positions_of(name: str, texts: Sequence[str]) -> list[int]:
    """The headers that are this name: exactly, or but for case and spacing, or but for a unit in brackets."""
    exact = [position for position, text in enumerate(texts) if text == name]
    if exact or not plain(name):
        return exact
    alike = [position for position, text in enumerate(texts) if plain(text) == plain(name)]
    if alike:
        return alike
    before_brackets = [text.replace("[", "(").partition("(")[0] for text in texts]
    return [position for position, text in enumerate(before_brackets) if plain(text) == plain(name)]


def _scored_positions(layout: Layout, wanted: list[str], checks: InputChecks) -> list[int]:
    label = layout.sheet.label
    headers = layout.headers
    positions = []
    for name in wanted:
        found = _positions_of(name, headers) or _positions_of(name, layout.names)
        if not found:
            known = [header for header in headers if header]
            hint = suggestion(name, known) or f"; there are {listed(known)}"
            checks.fault(f"there is no column '{name}'{hint}", label, layout.header_row)
        elif len(found) > 1:
            checks.fault(f"several columns are headed '{name}'", label, layout.header_row, column_letter(found[1]))
        elif found[0] in positions:
            checks.fault(f"the column '{name}' is named twice among the inputs and outputs", label)
        elif found[0] == _first_position(layout) and _holds_names(layout, found[0]):
            cause = f"the first column names the units, so '{name}' cannot be scored"
            checks.fault(cause, label, layout.header_row, column_letter(found[0]))
        positions += found[:1]
    checks.raise_faults()
    return positions


def _first_position(layout: Layout) -> int:
    """The first column with a header, or the one before it if that holds names under a blank."""
    first = next(position for position, header in enumerate(layout.headers) if header)
    if first > 0 and any(cell is not None for cell in layout.column(first - 1)):
        return first - 1
    return first


def _holds_names(layout: Layout, position: int) -> bool:
    cells = [cell for cell in layout.column(position) if cell is not None]
    return bool(cells) and not any(map(is_figure, cells))


def _name_position(layout: Layout, scored: list[int]) -> int | None:
    """The first column. If that is scored, a later one that has a different word in every row."""
    first = _first_position(layout)
    if first not in scored:
        return first
    for position in range(first + 1, len(layout.names)):
        cells = layout.column(position)
        is_distinct = None not in cells and len(set(map(as_text, cells))) == len(cells)
        if position not in scored and is_distinct and _holds_names(layout, position):
            return position
    return None


def _unit_names(layout: Layout, scored: list[int], checks: InputChecks) -> list[str]:
    """Units without a column of names are numbered from 1."""
    position = _name_position(layout, scored)
    if position is None:
        return [str(number) for number in range(1, len(layout.rows) + 1)]
    first_rows: dict[str, int] = {}
    for row in layout.rows:
        place = (layout.sheet.label, row.number, column_letter(position))
        name = as_text(row.cell(position))
        if row.cell(position) is None:
            checks.fault("the unit has no name", *place)
        elif name in first_rows:
            checks.fault(f"the unit '{name}' is also in row {first_rows[name]}", *place)
        else:
            first_rows[name] = row.number
    return list(first_rows)


def _figures(layout: Layout, positions: list[int], wanted: list[str], checks: InputChecks) -> Floats:
    label = layout.sheet.label
    for area in layout.merged:
        if area.first_position in positions:
            cause = f"the cells {area} are merged over several units; unmerge them and give each unit its own figure"
            checks.fault(cause, label, area.first_row, column_letter(area.first_position))
    texts = {cell for position in positions for cell in layout.column(position) if isinstance(cell, str)}
    reader = NumberReader(texts, layout.sheet.delimiter)
    values = np.full((len(layout.rows), len(positions)), np.nan)
    for index, row in enumerate(layout.rows):
        for column, position in enumerate(positions):
            try:
                values[index, column] = _figure(row.cell(position), reader)
            except CellError as error:
                checks.fault(f"{wanted[column]}: {error}", label, row.number, column_letter(position))
    reader.warn_of_grouping(checks, label)
    return values


def _figure(cell: object, reader: NumberReader) -> float:
    value = None if cell is None else read_cell(cell, FIGURE, 1.0, reader)
    if value is None:
        raise CellError("the value is missing")
    return value
