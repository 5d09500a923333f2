"""The value of one cell: numbers as people type them, names, and yes or no."""

import datetime
import math
import numbers
import re
from collections.abc import Iterable
from typing import Any

from networks.errors import Findings
from networks.tables.schema import Column, Kind, plain
from networks.tables.sheet import Percentage, Unreadable

LARGEST = 1e15
PERCENT = 0.01
DASHES = ("-", "--", "–", "—")
FLAGS = {
    **dict.fromkeys(("1", "true", "yes", "y", "on", "closed", "in", "inservice", "wahr", "vrai"), True),
    **dict.fromkeys(("0", "false", "no", "n", "off", "open", "out", "outofservice", "falsch", "faux"), False),
}
_TO_ASCII = {ord("−"): "-", ord("–"): "-", **{ord(c) + 0xFEE0: c for c in "0123456789.,+-"}}  # the last are full-width
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"[+-]?\d{1,3}([ \u00a0\u202f\u2009'’]\d{3})+([.,]\d*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


class CellError(ValueError):
    """The cell's content does not fit its column."""


class NumberReader:
    """Reads a sheet's numbers. `1,234` and `1.234` take their meaning from the sheet's other numbers."""

    def __init__(self, texts: Iterable[str], delimiter: str | None) -> None:
        texts = (text.rstrip("% ") or text for text in texts)
        marks = {_decimal_mark(text) for text in texts if not _EITHER.fullmatch(_in_ascii(text))} - {None}
        self._mark = marks.pop() if len(marks) == 1 else None
        # Only a file with semicolons may have come from a place where a point groups thousands.
        self._point_is_decimal = not marks and not self._mark and delimiter != ";"
        self.grouped: list[tuple[str, float]] = []

    def read(self, text: str) -> float:
        text = _in_ascii(text)
        if either := _EITHER.fullmatch(text):
            return self._read_either(text, either[1])
        if _SPACED.fullmatch(text):
            text = re.sub(r"[^\d.,+-]", "", text)
        mark = _decimal_mark(text)
        if mark and _GROUPED[mark].fullmatch(text):
            text = text.replace("." if mark == "," else ",", "")
        if not _PLAIN.fullmatch(text.replace(",", ".")):
            raise CellError(f"'{text[:40]}' is not a number")
        return float(text.replace(",", "."))

    def warn_of_grouping(self, findings: Findings, label: str) -> None:
        """Say so if a mark that could have been decimal was taken to group thousands."""
        if self.grouped:
            text, value = self.grouped[0]
            findings.warn(f"'{text}' is read as {value:.0f}, since the other numbers use the other decimal mark", label)

    def _read_either(self, text: str, mark: str) -> float:
        as_decimal, as_grouped = text.replace(",", "."), text.replace(mark, "")
        if mark == self._mark or (mark == "." and self._point_is_decimal):
            return float(as_decimal)
        if self._mark is None:
            cause = f"'{text}' could be {as_grouped} or a decimal; write {as_grouped} or {text}0"
            raise CellError(cause)
        self.grouped.append((text, float(as_grouped)))
        return float(as_grouped)


def _in_ascii(text: str) -> str:
    return text.translate(_TO_ASCII)


def _decimal_mark(text: str) -> str | None:
    if text.count(",") > 1:
        return "."
    if text.count(".") > 1:
        return ","
    position = max(text.rfind("."), text.rfind(","))
    return text[position] if position >= 0 and text[-1].isdigit() else None


def looks_numeric(cell: object) -> bool:
    return isinstance(cell, numbers.Real) or bool(_PLAIN.fullmatch(str(cell).replace(",", ".")))


def as_text(cell: object) -> str:
    """A name. A spreadsheet stores the name 7 as a number."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < LARGEST:
        return str(int(cell))
    return str(cell)


def read_cell(cell: object, column: Column, factor: float, reader: NumberReader) -> Any:
    """The value in the column's own unit, or None where the cell says that there is none."""
    if isinstance(cell, Unreadable):
        raise CellError(cell.cause)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise CellError(f"the cell holds the date or time {cell}; retype it, formatted as {column.kind.value}")
    if column.kind is Kind.TEXT:
        return _read_choice(as_text(cell), column) if column.choices else as_text(cell)
    if isinstance(cell, str) and cell in DASHES:
        return None
    if column.kind is Kind.FLAG:
        word = re.sub(r"^([01])[.,]0+$", r"\1", as_text(cell))
        if plain(word) not in FLAGS or not word[0].isalnum():
            raise CellError(f"'{word[:40]}' is neither yes (1) nor no (0)")
        return FLAGS[plain(word)]
    if factor == PERCENT and isinstance(cell, Percentage):
        return _in_range(float(cell), column)
    if isinstance(cell, str) and cell.endswith("%"):
        if factor != PERCENT and "%" not in column.unit.factors:
            raise CellError(f"'{cell[:40]}' is a percentage; give a plain number, such as 0.8")
        cell, factor = cell[:-1].strip(), PERCENT
    if isinstance(cell, str):
        return _in_range(reader.read(cell) * factor, column)
    if isinstance(cell, bool) or not isinstance(cell, numbers.Real):
        raise CellError(f"'{str(cell)[:40]}' is not a number")
    return _in_range(float(cell) * factor, column)


def _read_choice(text: str, column: Column) -> str:
    if plain(text) not in column.choices:
        raise CellError(f"'{text[:40]}' is not one of {', '.join(dict.fromkeys(column.choices.values()))}")
    return column.choices[plain(text)]


def _in_range(value: float, column: Column) -> float | None:
    if math.isinf(value) and column.infinite_is_blank:
        return None
    if not abs(value) < LARGEST:
        raise CellError(f"{value:g} is not a usable number")
    if column.positive and value <= 0:
        raise CellError(f"must be above 0, not {value:g}")
    if not column.low <= value <= column.high:
        span = f"at least {column.low:g}" if column.high == math.inf else f"{column.low:g} to {column.high:g}"
        raise CellError(f"must be {span} {column.unit.symbol}".rstrip() + f", not {value:g}")
    if column.whole and not value.is_integer():
        raise CellError(f"must be a whole number, not {value:g}")
    return value
