"""A table as it was saved: a grid of cells whose meaning is not yet known."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Unreadable:
    """A cell that shows something but holds no value."""

    cause: str


class Percentage(float):
    """A number that a workbook stores as 0.95 and shows as 95 %."""


@dataclass(frozen=True)
class CellRange:
    """A block of cells, with both ends included. Rows count from 1, and positions of columns from 0."""

    first_row: int
    last_row: int
    first_position: int
    last_position: int

    def __str__(self) -> str:
        start = f"{column_letter(self.first_position)}{self.first_row}"
        end = f"{column_letter(self.last_position)}{self.last_row}"
        return f"{start}:{end}"


@dataclass(frozen=True)
class Sheet:
    """`rows[0]` is row 1. Text cells are stripped, and an empty cell is None."""

    label: str
    rows: Sequence[Sequence[object]]
    delimiter: str | None = None
    # For tables that were not saved as a grid: the line of the file, or the name, that each row came from.
    row_places: Sequence[int | str] | None = None
    # The rest describes how a workbook shows the sheet. Only the first cell of a merged range holds its value.
    merged: Sequence[CellRange] = ()
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()


def column_letter(position: int) -> str:
    """A spreadsheet's name for the column: A for 0, and AA for 26."""
    rounds, letter = divmod(position, 26)
    prefix = column_letter(rounds - 1) if rounds else ""
    return prefix + chr(ord("A") + letter)


def tidy(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        # Texts that look the same must be the same, whether an accent is in its letter or a space may break.
        cell = unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip("\u200b\ufeff")
    return cell.strip() or None


def frame_sheet(label: str, frame: Any) -> Sheet:
    """A pandas frame, as if it had been saved without its index."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(label, [list(frame.columns), *([tidy(cell) for cell in row] for row in rows)])
