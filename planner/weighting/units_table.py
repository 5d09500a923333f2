"""The table that `dea` scores: a row for each unit, with its name first."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from networks.arrays import Floats
from networks.errors import Fault, InputError, listed, suggestion
from networks.tables.book import open_book
from networks.tables.cells import CellError, NumberReader, as_text, read_cell
from networks.tables.header import column_letter, likeliest_header
from networks.tables.schema import Column, plain
from networks.tables.sheet import Sheet, frame_sheet
from planner.options import Options

FIGURE = Column("figure", "An input or an output.", low=0)


@dataclass(frozen=True, eq=False)
class UnitsTable:
    """`values` has a column for each of `headers`, inputs first."""

    label: str
    names: list[str]
    headers: list[str]
    values: Floats
    files: tuple[Path, ...]


def read_units(
    source: object, sheet_name: str | None, inputs: list[str], outputs: list[str], options: Options
) -> UnitsTable:
    wanted = [*inputs, *outputs]
    sheet, files = options.load(lambda source: _find_sheet(source, sheet_name, wanted, options), source)
    header_row = _header_row(sheet, wanted)[0]
    header = sheet.rows[header_row]
    first = next(place for place, cell in enumerate(header) if cell is not None)
    first -= first > 0 and any(len(row) >= first and row[first - 1] is not None for row in sheet.rows[header_row:])
    places = [_place(header, name, first, sheet.label, header_row + 1, options) for name in wanted]
    options.raise_faults()
    if len(set(places)) < len(places):
        twice = next(name for name, place in zip(wanted, places, strict=True) if places.count(place) > 1)
        raise InputError(Fault(f"the column '{twice}' is named twice among the inputs and outputs", sheet.label))
    rows = {
        number: [row[place] if place < len(row) else None for place in (first, *places)]
        for number, row in enumerate(sheet.rows[header_row + 1 :], header_row + 2)
    }
    rows = {number: cells for number, cells in rows.items() if any(cell is not None for cell in cells)}
    reader = NumberReader((c for row in rows.values() for c in row[1:] if isinstance(c, str)), sheet.delimiter)
    names: dict[str, int] = {}
    values = np.full((len(rows), len(places)), np.nan)
    for index, (number, (name, *cells)) in enumerate(rows.items()):
        if name is None or names.setdefault(as_text(name), number) != number:
            cause = "has no name" if name is None else f"'{as_text(name)}' is also in row {names[as_text(name)]}"
            options.fault(f"the unit {cause}", sheet.label, number, column_letter(first))
        for column, (place, cell) in enumerate(zip(places, cells, strict=True)):
            try:
                values[index, column] = _figure(cell, reader)
            except CellError as error:
                options.fault(f"{wanted[column]}: {error}", sheet.label, number, column_letter(place))
        if not values[index, : len(inputs)].any():
            cause = "all of this unit's inputs are zero, so it has no efficiency"
            options.fault(cause, sheet.label, number, column_letter(places[0]))
    if len(rows) < 2:
        options.fault("DEA compares units, so it needs at least two rows under the header", sheet.label)
    return UnitsTable(sheet.label, list(names), [as_text(header[place]) for place in places], values, files)


def _figure(cell: object, reader: NumberReader) -> float:
    value = None if cell is None else read_cell(cell, FIGURE, 1.0, reader)
    if value is None:
        raise CellError("the value is missing")
    return value


def _find_sheet(source: Any, name: str | None, wanted: list[str], options: Options) -> tuple[Sheet, tuple[Path, ...]]:
    files: tuple[Path, ...] = ()
    if isinstance(source, pd.DataFrame):
        sheets = [frame_sheet("table", source)]
    elif isinstance(source, str | os.PathLike):
        if not (path := Path(source).expanduser()).exists():
            raise InputError(Fault("there is no such file", str(source)))
        book = open_book(path, options)
        if name is not None and name not in book.sheet_names:
            raise InputError(Fault(f"there is no sheet '{name}'; there are {listed(book.sheet_names)}", "--sheet"))
        sheets, files = [book.read(own) for own in ([name] if name else book.sheet_names)], tuple(book.files)
    else:
        raise InputError(Fault(f"expected a file or a pandas frame, not {type(source).__name__}"))
    found = [_header_row(sheet, wanted)[1] for sheet in sheets]
    if max(found, default=-1) < 0:
        raise InputError(Fault("holds no table", sheets[0].label if sheets else None))
    if wanted and found.count(len(wanted)) > 1:
        raise InputError(Fault("several sheets have these columns; name one", "--sheet"))
    return sheets[found.index(max(found))], files


def _header_row(sheet: Sheet, wanted: list[str]) -> tuple[int, int]:
    return likeliest_header(sheet, lambda row: sum(bool(_matches(row, name)) for name in wanted))


def _matches(header: Sequence[object], name: str) -> list[int]:
    texts = {place: as_text(cell) for place, cell in enumerate(header) if cell is not None}
    exact = [place for place, text in texts.items() if text == name]
    return exact or [place for place, text in texts.items() if plain(text) == plain(name)]


def _place(header: Sequence[object], name: str, first: int, label: str, row: int, options: Options) -> int:
    found, known = _matches(header, name), [as_text(cell) for cell in header if cell is not None]
    if not found:
        options.fault(
            f"there is no column '{name}'{suggestion(name, known) or f'; there are {listed(known)}'}", label, row
        )
    elif len(found) > 1:
        options.fault(f"several columns are headed '{name}'", label, row, column_letter(found[1]))
    elif found == [first]:
        options.fault(
            f"the first column names the units, so '{name}' cannot be scored", label, row, column_letter(first)
        )
    return found[0] if found else -1
