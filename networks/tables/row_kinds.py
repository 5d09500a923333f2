"""Tell rows of data from the other rows of a table: units, repeated headers, totals, notes and the footer."""

import datetime
import math
import numbers
import re
import statistics
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from networks.tables.cells import CellError, NumberReader
from networks.tables.schema import plain, words_of

TOTAL_WORDS = frozenset(
    ("total", "totals", "sum", "subtotal", "grandtotal", "totalload", "summe", "gesamt", "totale", "totaal", "somme")
)
# A unit may be called Peak or Max, so these mark a summary only where the row's figures bear it out.
SUMMARIES: dict[str, Callable[[Sequence[float]], float]] = {
    **dict.fromkeys(("total", "totals", "sum"), math.fsum),
    **dict.fromkeys(("average", "avg", "mean"), statistics.fmean),
    **dict.fromkeys(("max", "maximum", "peak"), max),
    **dict.fromkeys(("min", "minimum"), min),
    "median": statistics.median,
}
# A printed summary is rounded.
SUMMARY_TOLERANCE = 0.01
# Only the last few rows are checked against the rest, which keeps the work linear.
LAST_ROWS = 8
FEWEST_ROWS_SUMMED = 2
YEAR_DIGITS = 4

_FIGURE = re.compile(r"[+\-−]?[.,]?\d[\d\s.,:/'’+\-TZeE]*%?")
_DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")
_UNIT = re.compile(
    r"((k|m|g|u)?(w|wh|wp|va|var|varh|v|a|s|ohms?)|pu|unit|pct|percent|degs?|degrees?|degc|rad|km|m|mi|miles?|k?ft"
    r"|h|hrs?|hours?|min|usd|eur|gbp|t|tons?|kg|lb|per|[12])+"
)
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_NOTE_MARK = re.compile(r"(#|//|%|\*+)\s|©|(notes?|sources?|remarks?|comments?|legend|key|nb)\s*:", re.IGNORECASE)
_TIME_OR_DATE = re.compile(r"\d[:/.-]\d\d?\b|\b\d{4}\b")


class Row(NamedTuple):
    number: int
    cells: Sequence[object]

    def cell(self, position: int) -> object:
        return self.cells[position] if position < len(self.cells) else None


class SkippedRow(NamedTuple):
    """A total or a note. `text` is its first filled cell."""

    number: int
    text: str


def is_figure(cell: object) -> bool:
    """Whether the cell holds a number, a date or a time, as a value or as text."""
    if isinstance(cell, str):
        return bool(_FIGURE.fullmatch(cell))
    return isinstance(cell, numbers.Real | datetime.date | datetime.time | datetime.timedelta)


def is_unit(text: str) -> bool:
    """Whether the text is a unit of measure and no more, such as `kW`, `(Ω/km)` or `$/MWh`."""
    return len(text) < 20 and bool(_UNIT.fullmatch(plain(text.replace("€", "eur").replace("£", "gbp"))))


def is_units_row(texts: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a row without figures, directly under the header `names`, gives the columns' units."""
    first = next((position for position, name in enumerate(names) if name), 0)
    under_first = texts[first] if first < len(texts) else ""
    others = [text for text in texts[first + 1 :] if plain(text)]
    if sum(map(bool, names)) < len(others):
        return False
    units = [text for text in others if is_unit(text) or _BRACKETED.fullmatch(text)]
    if not others:
        return bool(_BRACKETED.fullmatch(under_first)) or (len(names) == 1 and is_unit(under_first))
    if any(character.isdigit() for character in under_first):
        return False
    # A row of data starts with a name or a time.
    return len(units) == len(others) or plain(under_first) in ("", "unit", "units")


def split_body(rows: Sequence[Row], header_rows: Sequence[Row]) -> tuple[list[Row], list[SkippedRow]]:
    """The rows of data, and the totals and notes among them. A repeated header is in neither."""
    repeats = [row.cells for row in header_rows]
    width = max((len(cells) - cells.count(None) for cells in repeats), default=0)
    footer_start = _footer_start(rows)
    if footer_start == len(rows) and _all_start_with_figures(rows):
        return list(rows), []
    data = []
    skipped = []
    for row in rows[:footer_start]:
        first = _first_filled(row)
        if not isinstance(first, str) or is_figure(first):
            data.append(row)
        elif row.cells in repeats:
            continue
        elif _is_note(row, first, width) or _is_total(row, first):
            skipped.append(SkippedRow(row.number, first))
        else:
            data.append(row)
    skipped += _take_summaries(data)
    skipped += [SkippedRow(row.number, str(_first_filled(row))) for row in rows[footer_start:]]
    return data, sorted(skipped)


def _all_start_with_figures(rows: Sequence[Row]) -> bool:
    """A long column of times has only a few shapes, such as 00:00, so those are judged in its place."""
    first_cells = [row.cells[0] for row in rows]
    if set(map(type, first_cells)) != {str}:
        return False
    shapes = "\0".join(cast(list[str], first_cells)).translate(_DIGITS_TO_ZERO).split("\0")
    return len(shapes) == len(rows) and all(map(is_figure, set(shapes)))


def _first_filled(row: Row) -> object:
    first = row.cells[0]
    return first if first is not None else next(cell for cell in row.cells if cell is not None)


def _footer_start(rows: Sequence[Row]) -> int:
    """The footer is the sentences at the end, from the first that follows a blank row or is marked as a note."""
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        first = _first_filled(rows[index])
        if not isinstance(first, str) or _is_time(first):
            break
        is_marked = bool(_NOTE_MARK.match(first)) and not _holds_data(rows[index])
        if not is_marked and any(map(_is_number, rows[index].cells)):
            break
        follows_blank = rows[index].number > rows[index - 1].number + 1
        is_sentence = ":" in first or first.count(" ") > 1
        if is_marked or (follows_blank and is_sentence):
            start = index
    return start


def _is_time(text: str) -> bool:
    """A time stamp with no value beside it is a gap in the data, not a note."""
    digits = sum(character.isdigit() for character in text)
    letters = sum(character.isalpha() for character in text)
    return digits >= letters and bool(_TIME_OR_DATE.search(text))


def _is_number(cell: object) -> bool:
    return cell is not None and not math.isnan(rough_number(cell))


def rough_number(cell: object) -> float:
    """The cell's number, read without the rest of its sheet, or NaN. It serves to classify cells, not as data."""
    if isinstance(cell, numbers.Real):
        return float(cell)
    if not isinstance(cell, str) or not is_figure(cell):
        return math.nan
    with suppress(ValueError):
        return float(cell)
    try:
        return NumberReader((cell,), None).read(cell)
    except CellError:
        return math.nan


def _holds_data(row: Row) -> bool:
    """A note in a CSV file may be split at a comma before a year, but it has no more figures than that."""
    return sum(map(is_figure, row.cells)) > 1


def _is_note(row: Row, first: str, width: int) -> bool:
    if len(row.cells) - row.cells.count(None) > 1:
        return bool(_NOTE_MARK.match(first)) and not any(map(is_figure, row.cells))
    if first.startswith("#") or _NOTE_MARK.match(first):
        return True
    return width > 2 and " " in first and not _is_time(first)


def _is_total(row: Row, first: str) -> bool:
    """A branch may run from a bus called Total, so a row that holds another name is no total."""
    if plain(first) not in TOTAL_WORDS:
        return False
    words = [cell for cell in row.cells if isinstance(cell, str) and not is_figure(cell) and plain(cell)]
    return all(word == first or is_unit(word) for word in words)


def _take_summaries(data: list[Row]) -> list[SkippedRow]:
    """Remove the last rows that are a sum, a mean or an extreme of the rows above them."""
    start = len(data)
    while start > max(FEWEST_ROWS_SUMMED, len(data) - LAST_ROWS) and _summary_of(data[start - 1], data[0]):
        start -= 1
    above = data[:start]
    last_rows = data[start:]
    if not last_rows or _summary_of(above[-1], data[0]):  # a long run of such names is one of units, such as peakers
        return []
    summaries = [row for row in last_rows if _is_borne_out(row, above)]
    data[start:] = [row for row in last_rows if row not in summaries]
    return [SkippedRow(row.number, str(_first_filled(row))) for row in summaries]


def _summary_of(row: Row, first_row: Row) -> Callable[[Sequence[float]], float] | None:
    """What the row says that it is. A row that lacks the name or time that starts the others may be their sum."""
    label = _first_filled(row)
    if isinstance(label, str) and not is_figure(label):
        words = words_of(label)
        if any(word.isdigit() and len(word) < YEAR_DIGITS for word in words):  # Peak 2 is a unit
            return None
        return next((SUMMARIES[word] for word in words if word in SUMMARIES), None)
    start = next(position for position, cell in enumerate(first_row.cells) if cell is not None)
    return math.fsum if row.cell(start) is None else None


def _is_borne_out(row: Row, above: Sequence[Row]) -> bool:
    summarise = _summary_of(row, above[0])
    figures = {position: rough_number(cell) for position, cell in enumerate(row.cells) if _is_number(cell)}
    if summarise is None or not any(figures.values()):
        return False
    for position, figure in figures.items():
        column = [rough_number(other.cell(position)) for other in above]
        values = [value for value in column if math.isfinite(value)]
        if len(values) < FEWEST_ROWS_SUMMED or not math.isclose(summarise(values), figure, rel_tol=SUMMARY_TOLERANCE):
            return False
    return True
