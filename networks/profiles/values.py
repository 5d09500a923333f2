"""The numbers in a profile's columns."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import islice
from typing import cast

import numpy as np

from networks.arrays import Floats
from networks.errors import InputError
from networks.profiles.quantities import Unit
from networks.profiles.table import Cells, ProfileTable, Role
from networks.tables.cells import LARGEST, PERCENT, CellError, NumberReader, read_cell
from networks.tables.schema import Column

NUMBER = Column("number", "A value in a profile.")
PERCENT_REMEDY = "give a factor such as 0.8, or put % in the header"
# What exports write where they have no reading.
NO_READING = {"n/e", "n/a", "na", "#n/a", "nan", "null", "none", "missing", "bad", "no data", "?", "-", "--"}
# The decimal mark is judged from about this many different cells, since a large file has millions.
CELLS_JUDGED = 200_000
# Unlike 1.234, this cannot be a number with its thousands grouped.
_CLEAR_DECIMAL = re.compile(r"^-?(0\.\d+|\d+\.(\d\d?|\d{4,}))$", re.MULTILINE | re.ASCII)
_MARKS = str.maketrans("", "", ".,+-'’ \u00a0\u202f\u2009")


def number_reader(table: ProfileTable) -> NumberReader:
    columns = table.having(Role.VALUE, Role.DAY_WEIGHT, Role.DURATION)
    texts: set[str] = set()
    for column in columns:
        cells = islice(_telling_cells(column), CELLS_JUDGED // len(columns))
        texts.update(cell for cell in cells if isinstance(cell, str) and is_number(cell))
    return NumberReader(texts, table.delimiter)


def _telling_cells(column: Cells) -> Iterable[object]:
    """Where no cell has a comma or a second point, one that clearly has a decimal point speaks for them all."""
    with suppress(TypeError):  # a cell is no text
        lines = "\n".join(cast(Sequence[str], column.values))
        marks = lines.encode(errors="replace").translate(None, b"0123456789+-eE")
        clear_decimal = _CLEAR_DECIMAL.search(lines)
        if clear_decimal and not marks.strip(b".\n") and b".." not in marks:
            return [clear_decimal[0]]
    return dict.fromkeys(column.values)


def is_number(cell: object) -> bool:
    """Whether the cell is meant as a number, in any local spelling."""
    if isinstance(cell, str):
        digits = cell.strip("+-−% ").translate(_MARKS)
        return digits.isdigit() or (digits[:1].isdigit() and digits.lower().replace("e", "", 1).isdigit())
    return isinstance(cell, int | float | np.number) and not isinstance(cell, bool)


def has_no_reading(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in NO_READING)


def read_numbers(column: Cells, reader: NumberReader) -> Floats:
    """NaN where there is no reading. Only the first fault is raised, since the rest are mostly the same."""
    in_percent = column.quantity.unit is Unit.PERCENT
    if not in_percent and _point_is_decimal(reader) and set(map(type, column.values)) <= {str, int, float}:
        with suppress(ValueError, OverflowError):
            numbers = np.array(column.values, dtype=float)
            if (np.abs(numbers) < LARGEST).all():
                return numbers

    numbers = np.full(len(column.values), np.nan)
    for index, cell in enumerate(column.values):
        if has_no_reading(cell):
            continue
        try:
            if isinstance(cell, str) and cell.endswith("%") and not in_percent:
                raise CellError(f"'{cell}' is a percentage; {PERCENT_REMEDY}")
            numbers[index] = read_cell(cell, NUMBER, PERCENT if in_percent else 1.0, reader)
        except CellError as error:
            raise InputError(column.fault(index, f"{column.header}: {error}")) from error
    return numbers


def refuse_missing(column: Cells, numbers: Floats, remedy: str = "") -> None:
    missing = np.flatnonzero(np.isnan(numbers))
    if len(missing):
        raise InputError(column.fault(int(missing[0]), f"{column.header}: the value is missing{remedy}"))


def _point_is_decimal(reader: NumberReader) -> bool:
    """A copy is asked, since a reader remembers the numbers that it took for thousands."""
    try:
        return deepcopy(reader).read("1.234") < 2
    except CellError:
        return False
