"""A table as it was saved: a grid of cells whose meaning is not yet known."""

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
class Sheet:
    """`rows[0]` is row 1. Text cells are stripped, and an empty cell is None."""

    label: str
    rows: Sequence[Sequence[object]]
    delimiter: str | None = None
    # For tables that were not saved as a grid: the line of the file, or the name, that each row came from.
    row_places: Sequence[int | str] | None = None


def tidy(cell: object) -> object:
    if isinstance(cell, str):
        return cell.strip().strip("\u200b\ufeff") or None
    return cell


def frame_sheet(label: str, frame: Any) -> Sheet:
    """A pandas frame, as if it had been saved without its index."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(label, [list(frame.columns), *([tidy(cell) for cell in row] for row in rows)])
