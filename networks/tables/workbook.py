"""Sheets of an Excel workbook, with the values that were last saved."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.datetime import MAC_EPOCH, from_excel, to_excel

from networks.errors import Fault, InputError
from networks.tables import limits
from networks.tables.sheet import Percentage, Sheet, Unreadable, tidy
from networks.tables.workbook_archive import Archive

UNSAVED = Unreadable("this formula has no saved value; open the workbook in a spreadsheet program and save it")
OLD_FORMAT_MARK = b"\xd0\xcf\x11\xe0"


class Workbook:
    """Reads a sheet only when it is asked for, so that extra sheets cost little."""

    def __init__(self, path: Path) -> None:
        self._label = path.name
        data = limits.read_bytes(path)
        if data.startswith(OLD_FORMAT_MARK):
            cause = "this is an old .xls or a password-protected workbook; save it as a plain .xlsx"
            raise InputError(Fault(cause, path.name))
        with self._damage_reported():
            self._archive = Archive(data, path.name)
            self._values = self._open(data_only=True)
        self.sheet_names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def read(self, name: str) -> Sheet:
        worksheet = self._values[name]
        with self._damage_reported():
            rows: list[list[object]] = []
            uncomputed: set[tuple[int, int]] = set()
            for cells in self._rows(self._values, name):
                rows.append([_value(cell) for cell in cells])
                if self._archive.has_formulas:
                    uncomputed.update((cell.row, cell.column) for cell in cells if _may_be_uncomputed(cell))
            if uncomputed:
                self._mark_unsaved_formulas(name, rows, uncomputed)
            # In its quick mode, openpyxl says nothing of merged or hidden cells, and has no public name for this path.
            view = self._archive.view_of(worksheet._worksheet_path)
        if self._values.epoch == MAC_EPOCH:
            rows = [[_time_as_in_1900(cell) for cell in cells] for cells in rows]
        return Sheet(
            name,
            rows,
            merged=view.merged,
            hidden=worksheet.sheet_state != "visible",
            hidden_rows=view.hidden_rows,
            hidden_columns=view.hidden_columns,
        )

    def read_top(self, name: str, row_count: int) -> Sheet:
        """The first rows, which are enough to tell what a sheet holds."""
        with self._damage_reported():
            rows = [[_value(cell) for cell in cells] for cells in islice(self._rows(self._values, name), row_count)]
        return Sheet(name, rows, hidden=self._values[name].sheet_state != "visible")

    def _mark_unsaved_formulas(self, name: str, rows: list[list[object]], blank: set[tuple[int, int]]) -> None:
        formulas = {
            (cell.row, cell.column)
            for cells in self._rows(self._formulas, name)
            for cell in cells
            if cell.data_type == "f"
        }
        # Some libraries save 0 for every formula and ask for a recalculation on opening.
        zeros_are_stand_ins = self._archive.recalculates_on_load and formulas <= blank
        for row, column in formulas & blank:
            if rows[row - 1][column - 1] is None or zeros_are_stand_ins:
                rows[row - 1][column - 1] = UNSAVED

    def _rows(self, book: Any, name: str) -> Iterator[tuple[Any, ...]]:
        sheet = book[name]
        sheet.reset_dimensions()  # the stored size of a sheet is often wrong
        cell_count = 0
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            cell_count += len(cells) or 1
            if cell_count > limits.CELLS:
                raise limits.past_limit(name, "cells", limits.CELLS)
            if any(cell.value is not None for cell in cells[limits.COLUMNS :]):
                raise limits.past_limit(name, "columns", limits.COLUMNS, number)
            yield cells

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def _open(self, *, data_only: bool) -> Any:
        stream = io.BytesIO(self._archive.data)
        return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    @contextmanager
    def _damage_reported(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that we never use
                yield
        except InputError:
            raise
        except Exception as error:  # a damaged archive can make openpyxl raise almost anything
            cause = f"this is not a readable .xlsx workbook ({type(error).__name__}: {str(error)[:120]})"
            raise InputError(Fault(cause, self._label)) from error


def _value(cell: Any) -> object:
    if cell.data_type == "e" and cell.value is not None:
        return Unreadable(f"the cell shows the error {cell.value}")
    if cell.data_type == "n" and cell.value and _shows_percent(cell.number_format):
        return Percentage(cell.value)
    return tidy(cell.value)


def _time_as_in_1900(cell: object) -> object:
    """A time of 24:00 or later is stored as a date just after the workbook's first, which here is in 1904."""
    if isinstance(cell, datetime.datetime) and cell.year == MAC_EPOCH.year:
        return from_excel(to_excel(cell, MAC_EPOCH))
    return cell


@lru_cache(maxsize=256)
def _shows_percent(number_format: str) -> bool:
    """A sign that is quoted or escaped is only a label, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _may_be_uncomputed(cell: Any) -> bool:
    # A formula that gave empty text has the type "str"; the padding between cells has no row.
    return hasattr(cell, "row") and cell.data_type == "n" and not cell.value
