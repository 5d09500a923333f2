"""The value of one cell: numbers as people type them, names, and yes or no."""

import datetime
import math
import numbers
import re
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Any

from networks.errors import Findings
from networks.tables.schema import OPPOSITE, Column, Kind, plain
from networks.tables.sheet import Percentage, Unreadable

LARGEST = 1e15
PERCENT = 0.01
DASHES = ("-", "--", "–", "—")
# Words that say whether a thing is in service, whatever the header asks.
STATES = {
    **dict.fromkeys(("closed", "close", "normallyclosed", "in", "inservice", "active", "online"), True),
    **dict.fromkeys(("open", "opened", "normallyopen", "out", "outofservice", "inactive", "offline"), False),
}
FLAGS = {
    **STATES,
    **dict.fromkeys(("1", "true", "yes", "y", "on", "wahr", "vrai"), True),
    **dict.fromkeys(("0", "false", "no", "n", "off", "falsch", "faux"), False),
}
_TIME_TYPES = (datetime.date, datetime.time, datetime.timedelta)
_FULL_WIDTH_OFFSET = 0xFEE0
_TO_ASCII = {
    ord("−"): "-",
    ord("–"): "-",
    **{ord(character) + _FULL_WIDTH_OFFSET: character for character in "0123456789.,+-"},
}
# 1234.5
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)
# 12 or 0.125, which mean the same everywhere. Most cells hold such a number, so it is tried first.
_UNAMBIGUOUS = re.compile(r"-?(\d+|0\.\d+|\d+\.(\d\d?|\d{4,}))", re.ASCII)
# 1,234 or 1.234, where the mark may be decimal or may group thousands
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# 1 234,5 or 1'234.5
_SPACED = re.compile(r"[+-]?\d{1,3}([ \u00a0\u202f\u2009'’]\d{3})+([.,]\d*)?")
_NUMBER_AS_NAME = re.compile(r"(?P<digits>\d+)(?:[.,]0+|(?P<exponent>(?:[.,]\d+)?E\+\d\d))?")
_WITH_UNIT = re.compile(r"(?P<number>[+-]?[\d.,]+)\s*(?P<unit>[^\d\s.,].*)")
# 1,234.5 or 1.234,5, by the decimal mark
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


class CellError(ValueError):
    """The cell's content does not fit its column."""


class NumberReader:
    """Reads a sheet's numbers. `1,234` and `1.234` take their meaning from the sheet's other numbers."""

    def __init__(self, texts: Iterable[str], delimiter: str | None) -> None:
        marks = set(map(_mark_shown, texts))
        marks.discard(None)
        self._mark = next(iter(marks)) if len(marks) == 1 else None
        # Only a file with semicolons may have come from a place where a point groups thousands.
        self._point_is_decimal = not marks and delimiter != ";"
        self.grouped: list[tuple[str, float]] = []

    def read(self, text: str) -> float:
        if _UNAMBIGUOUS.fullmatch(text):
            return float(text)
        text = _in_ascii(text)
        either = _EITHER.fullmatch(text)
        if either:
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
        as_decimal = text.replace(",", ".")
        as_grouped = text.replace(mark, "")
        if mark == self._mark or (mark == "." and self._point_is_decimal):
            return float(as_decimal)
        if self._mark is None:
            cause = f"'{text}' could be {as_grouped} or a decimal; write {as_grouped}, or {text}0 for the decimal"
            raise CellError(cause)
        self.grouped.append((text, float(as_grouped)))
        return float(as_grouped)


def _in_ascii(text: str) -> str:
    return text if text.isascii() else text.translate(_TO_ASCII)


def _mark_shown(text: str) -> str | None:
    """The decimal mark that this number proves its sheet to have, if it does."""
    if _UNAMBIGUOUS.fullmatch(text):
        return "." if "." in text else None
    bare = _in_ascii(text.rstrip("% ") or text)
    return None if _EITHER.fullmatch(bare) else _decimal_mark(bare)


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


def name_among(name: str, known: Container[str]) -> str | None:
    """The known name that this is. A program that held a column of names as numbers writes 7 as 7.0 or 7E+00."""
    if name in known:
        return name
    number = _NUMBER_AS_NAME.fullmatch(_in_ascii(name))
    if not number:
        return None
    whole = as_text(float(number[0].replace(",", "."))) if number["exponent"] else number["digits"]
    return next((spelling for spelling in (whole, f"{whole}.0") if spelling in known), None)


def read_cell(cell: object, column: Column, factor: float, reader: NumberReader) -> Any:
    """The value in the column's own unit, or None where the cell says that there is none."""
    if type(cell) is float and column.kind is Kind.NUMBER:
        return _in_range(cell * factor, column)
    if isinstance(cell, Unreadable):
        raise CellError(cell.cause)
    if isinstance(cell, _TIME_TYPES):
        raise CellError(f"the cell holds the date or time {cell}; retype it, formatted as {column.kind.value}")
    if column.kind is Kind.TEXT:
        return _read_choice(as_text(cell), column) if column.choices else as_text(cell)
    if isinstance(cell, str) and cell in DASHES:
        return None
    if column.kind is Kind.FLAG:
        return _read_flag(as_text(cell), is_opposite=factor == OPPOSITE)
    return _read_number(cell, column, factor, reader)


def _read_number(cell: object, column: Column, factor: float, reader: NumberReader) -> float | None:
    if factor == PERCENT and isinstance(cell, Percentage):
        return _in_range(float(cell), column)
    if isinstance(cell, str) and cell.endswith("%"):
        if factor != PERCENT and "%" not in column.unit.factors:
            raise CellError(f"'{cell[:40]}' is a percentage; give a plain number, such as 0.8")
        cell = cell[:-1].strip()
        factor = PERCENT
    if isinstance(cell, str):
        text = cell if cell[-1:].isdigit() else _without_unit(cell, column, factor)
        return _in_range(reader.read(text) * factor, column)
    if isinstance(cell, bool) or not isinstance(cell, numbers.Real):
        raise CellError(f"'{str(cell)[:40]}' is not a number")
    return _in_range(float(cell) * factor, column)


def _without_unit(text: str, column: Column, factor: float) -> str:
    """A cell may repeat its header's unit, as in 180 kW."""
    typed = _WITH_UNIT.fullmatch(text)
    if not typed:
        return text
    factors = {plain(symbol): unit_factor for symbol, unit_factor in column.unit.factors.items() if symbol}
    if plain(typed["unit"]) not in factors:
        return text
    if factors[plain(typed["unit"])] != factor:
        raise CellError(f"'{text[:40]}' is not in the unit that the header names")
    return typed["number"]


def _without_decimal_zeros(text: str) -> str:
    """A program that held the column as floats writes 1 as 1.0."""
    return re.sub(r"^(\d)[.,]0+$", r"\1", text) if text.endswith("0") else text


@lru_cache(maxsize=256)
def _read_flag(text: str, *, is_opposite: bool) -> bool:
    text = _without_decimal_zeros(text)
    word = plain(text)
    if word not in FLAGS or not text[0].isalnum():
        raise CellError(f"'{text[:40]}' is neither yes (1) nor no (0)")
    if is_opposite and word not in STATES:
        return not FLAGS[word]
    return FLAGS[word]


def _read_choice(text: str, column: Column) -> str:
    word = plain(_without_decimal_zeros(text))
    if word not in column.choices:
        choices = [choice for choice in dict.fromkeys(column.choices.values()) if not choice.isdigit()]
        raise CellError(f"'{text[:40]}' is not one of {', '.join(choices)}")
    return column.choices[word]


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
