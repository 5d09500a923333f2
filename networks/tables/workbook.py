"""Sheets of an Excel workbook, with the values that were last saved."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import openpyxl

from networks.errors import Fault, InputError
from networks.tables import limits
from networks.tables.sheet import Percentage, Sheet, Unreadable, tidy

UNSAVED = Unreadable("this formula has no saved value; open the workbook in a spreadsheet program and save it")
CHUNK_BYTES = 1 << 20
# Counting tags in chunks can split one, so the measured depth is only nearly right.
DEPTH_SLACK = 2


class Workbook:
    """Reads a sheet only when it is asked for, so that extra sheets cost little."""

    def __init__(self, path: Path) -> None:
        self._label = path.name
        self._data = limits.read_bytes(path)
        if self._data.startswith(b"\xd0\xcf\x11\xe0"):
            cause = "this is an old .xls or a password-protected workbook; save it as a plain .xlsx"
            raise InputError(Fault(cause, path.name))
        self._has_formulas = False
        with self._damage_reported():
            self._check_size()
            self._values = self._open(data_only=True)
        self.sheet_names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def read(self, name: str) -> Sheet:
        with self._damage_reported():
            rows: list[list[object]] = []
            uncomputed: list[tuple[int, int]] = []
            for cells in self._rows(self._values, name):
                rows.append([_value(cell) for cell in cells])
                if self._has_formulas:
                    uncomputed += [(cell.row, cell.column) for cell in cells if _may_be_uncomputed(cell)]
            if uncomputed:
                self._mark_unsaved_formulas(name, rows, set(uncomputed))
        return Sheet(name, rows)

    def _mark_unsaved_formulas(self, name: str, rows: list[list[object]], blank: set[tuple[int, int]]) -> None:
        formulas = {
            (cell.row, cell.column)
            for cells in self._rows(self._formulas, name)
            for cell in cells
            if cell.data_type == "f"
        }
        # Some libraries save 0 for every formula and ask for a recalculation on opening.
        zeros_are_stand_ins = self._recalculates_on_load and formulas <= blank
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

    @cached_property
    def _recalculates_on_load(self) -> bool:
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            parts = [part for part in archive.namelist() if part.endswith("workbook.xml")]
            return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(part)) for part in parts)

    def _open(self, *, data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False)

    def _check_size(self) -> None:
        """Count tags in the raw XML, which is far quicker than parsing it."""
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise limits.past_limit(self._label, "bytes when unpacked", limits.UNPACKED_BYTES)
            for part in archive.infolist():
                if part.filename.endswith((".xml", ".rels")):
                    self._check_part(archive, part)

    def _check_part(self, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
        rows = cells = depth = 0
        with archive.open(part) as stream:
            while chunk := stream.read(CHUNK_BYTES) + stream.readline(64):
                rows += chunk.count(b"</row>")
                cells += chunk.count(b"</c>") + chunk.count(b"</si>")
                depth += chunk.count(b"<") - 2 * chunk.count(b"</") - chunk.count(b"/>")
                depth -= chunk.count(b"<?") + chunk.count(b"<!")
                self._has_formulas |= any(tag in chunk for tag in (b"<f>", b"<f ", b":f>", b":f "))
                if rows > limits.ROWS:
                    raise limits.past_limit(self._label, "rows in one sheet", limits.ROWS)
                if cells > limits.CELLS:
                    raise limits.past_limit(self._label, "cells in one sheet", limits.CELLS)
                if depth > limits.NESTING + DEPTH_SLACK * (1 + stream.tell() // CHUNK_BYTES):
                    raise limits.past_limit(self._label, "levels of nesting", limits.NESTING)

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


@lru_cache(maxsize=256)
def _shows_percent(number_format: str) -> bool:
    """A sign that is quoted or escaped is only a label, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _may_be_uncomputed(cell: Any) -> bool:
    # A formula that gave empty text has the type "str"; the padding between cells has no row.
    return hasattr(cell, "row") and cell.data_type == "n" and not cell.value
