"""Where the table lies in a sheet. Cases, profiles and DEA tables all find their header and their rows here.

A sheet may hold, from the top: a title or rows of metadata, the header, a row of units, and then the data, among
blank rows, repeated headers, totals and notes, with a footer at the end.

    layout = find_layout(sheet, count_known)
    layout.warn_of_surprises(findings)
    for position, header in enumerate(layout.headers):
        cells = layout.column(position)

`count_known` is all that a caller says about its columns. It is given the texts of a possible header, and returns how
many of them it knows, whether from a schema or from names that the user typed. The header is the early row that scores
highest. Among equals, and where no text is known, it is the widest row of words that stands directly on figures.

What a header means and what a cell is worth are left to the caller: see `header.py` and `cells.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, repeat, zip_longest
from typing import NamedTuple

from networks.errors import Findings, listed
from networks.tables.cells import DASHES, as_text
from networks.tables.row_kinds import Row, SkippedRow, is_figure, is_units_row, split_body
from networks.tables.schema import plain, words_of
from networks.tables.sheet import CellRange, Sheet, Unreadable, column_letter

# The header is looked for among this many filled rows.
EARLY_ROWS = 100
# A header stands on the data if this many rows below it, or all that there are, hold figures and fit under it.
ROWS_SAMPLED = 3

CountKnown = Callable[[Sequence[str]], int]


@dataclass(frozen=True)
class Layout:
    """Rows count from 1, as in a spreadsheet, and positions of columns from 0."""

    sheet: Sheet
    # None if the sheet is empty or starts with its data.
    header_row: int | None = None
    # Each column's text in the header row, and in the row of units. A blank is "".
    names: Sequence[str] = ()
    units: Sequence[str] = ()
    # What `count_known` gave for the header.
    known: int = 0
    # The filled rows above the header: a title, or a download's metadata.
    preamble: Sequence[Row] = ()
    # The data. A row may be shorter or longer than the header.
    rows: Sequence[Row] = ()
    # Totals, notes and the footer.
    skipped: Sequence[SkippedRow] = ()
    # Merged cells that span several rows of data. Each of those rows has been given the value.
    merged: Sequence[CellRange] = ()

    @property
    def headers(self) -> list[str]:
        """Each column's name, followed by its unit where that stands in a row of its own."""
        return _join_rows(self.names, self.units)

    def column(self, position: int) -> list[object]:
        """One cell for each row of data."""
        try:
            return [row.cells[position] for row in self.rows]
        except IndexError:
            return [row.cell(position) for row in self.rows]

    def warn_of_surprises(self, findings: Findings, *, notes: bool = True) -> None:
        """Say what is seen but not read, and what is read but not seen. `notes=False` passes over totals and notes."""
        label = self.sheet.label
        if notes:
            for row in self.skipped:
                message = f"'{row.text[:40]}' is taken for a note or a total, and the row is ignored"
                findings.warn(message, label, row.number)
        if self.sheet.hidden and self.rows:
            findings.warn("this sheet is hidden, but it is read; to leave it out, delete or rename it", label)
        hidden_rows = [row.number for row in self.rows if row.number in self.sheet.hidden_rows]
        if hidden_rows:
            findings.warn(f"hidden or filtered rows are read like the others: {listed(hidden_rows, 10)}", label)

    def warn_of_hidden_columns(self, positions: Sequence[int], findings: Findings) -> None:
        """`positions` are the columns that the caller uses."""
        headers = self.headers
        hidden = [
            f"{column_letter(position)} ({headers[position]})"
            for position in sorted(self.sheet.hidden_columns.intersection(positions))
            if any(cell is not None for cell in self.column(position))
        ]
        if hidden:
            findings.warn(f"hidden columns are read like the others: {listed(hidden, 10)}", self.sheet.label)


class _Candidate(NamedTuple):
    """A row that may be the header. `place` counts the filled rows above it."""

    place: int
    names: list[str]
    units: list[str]
    known: int
    stands_on_data: bool

    @property
    def merit(self) -> tuple[int, bool, int]:
        width = sum(map(bool, _join_rows(self.names, self.units))) if self.stands_on_data else 0
        return self.known, self.stands_on_data, width


def find_layout(sheet: Sheet, count_known: CountKnown) -> Layout:
    """Find the header, any row of units and the rows of data, in time that is linear in the sheet's size."""
    if sheet.row_places is not None:
        return _layout_from_program(sheet, count_known)
    filled = _filled_rows(sheet)
    header = _find_header(filled, count_known)
    if header is None:
        rows, skipped = split_body(filled, header_rows=())
        return Layout(sheet, rows=rows, skipped=skipped)
    first_data = header.place + (2 if header.units else 1)
    rows, skipped = split_body(filled[first_data:], header_rows=filled[header.place : first_data])
    merged = _spread_merged_cells(sheet, rows, header.names)
    return Layout(
        sheet,
        header_row=filled[header.place].number,
        names=header.names,
        units=header.units or [""] * len(header.names),
        known=header.known,
        preamble=filled[: header.place],
        rows=rows,
        skipped=skipped,
        merged=merged,
    )


def _filled_rows(sheet: Sheet) -> list[Row]:
    # This is Row(number, cells) without its call into Python, which would take most of the time in a long table.
    rows: list[Row] = list(map(tuple.__new__, repeat(Row), enumerate(sheet.rows, 1)))
    if all(map(any, sheet.rows)):
        return rows
    return [row for row in rows if row.cells.count(None) < len(row.cells)]


def _layout_from_program(sheet: Sheet, count_known: CountKnown) -> Layout:
    """Rows that were not typed into a grid have their keys first, and nothing but data after them."""
    names = [str(key) for key in sheet.rows[0]]
    rows = [Row(number, cells) for number, cells in enumerate(islice(sheet.rows, 1, None), 2)]
    return Layout(sheet, header_row=1, names=names, units=[""] * len(names), known=count_known(names), rows=rows)


def _find_header(filled: Sequence[Row], count_known: CountKnown) -> _Candidate | None:
    best: _Candidate | None = None
    for place, row in enumerate(filled[:EARLY_ROWS]):
        if place > 0 and all(cell is None or is_figure(cell) for cell in row.cells):
            continue
        candidate = _candidate(filled, place, count_known)
        if candidate.known == 0 and not candidate.stands_on_data:
            continue
        if best is None or candidate.merit > best.merit:
            best = candidate
    return best


def _candidate(filled: Sequence[Row], place: int, count_known: CountKnown) -> _Candidate:
    """The row as a header, together with the next one if that holds units or completes more names."""
    cells = filled[place].cells
    names = _texts(cells)
    known = count_known(names)
    units: list[str] = []
    below = filled[place + 1].cells if place + 1 < len(filled) else ()
    if below and not any(map(is_figure, below)):
        texts_below = _texts(below)
        known_together = count_known(_join_rows(names, texts_below))
        # A title above a whole header is no part of it.
        completes = known_together >= max(known, 1) and known_together > count_known(texts_below)
        if completes or is_units_row(texts_below, names):
            width = max(len(names), len(texts_below))
            names += [""] * (width - len(names))
            units = texts_below + [""] * (width - len(texts_below))
            known = max(known, known_together)
    first_data = place + (2 if units else 1)
    width = len(_without_last_blanks(_join_rows(names, units)))
    is_words = not any(map(is_figure, cells))
    stands_on_data = is_words and _are_data(filled[first_data : first_data + ROWS_SAMPLED], width)
    return _Candidate(place, names, units, known, stands_on_data)


def _are_data(rows: Sequence[Row], width: int) -> bool:
    for row in rows:
        is_metadata = str(row.cells[0]).endswith(":")
        if is_metadata or not any(map(is_figure, row.cells)):
            return False
        if any(cell is not None for cell in row.cells[width:]):
            return False
    return bool(rows)


def _texts(cells: Sequence[object]) -> list[str]:
    return ["" if cell is None else " ".join(as_text(cell).split()) for cell in cells]


def _without_last_blanks(texts: list[str]) -> list[str]:
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _join_rows(names: Sequence[str], units: Sequence[str]) -> list[str]:
    return [join_header(name, unit) for name, unit in zip_longest(names, units, fillvalue="")]


def join_header(name: str, unit: str) -> str:
    """A name and the unit below it, unless that is a dash or says the same again."""
    if not unit or not name:
        return name or unit
    return name if _ends_with_unit(name, unit) else f"{name} {unit}"


def _ends_with_unit(name: str, unit: str) -> bool:
    """W under load_kw is another unit, not the same one again."""
    start, symbol = plain(name), plain(unit)
    if not symbol or not start.endswith(symbol):
        return not symbol
    is_whole_word = words_of(name)[-1:] == words_of(unit)[-1:]
    return is_whole_word or not start.removesuffix(symbol).endswith(("k", "m", "g"))


def _spread_merged_cells(sheet: Sheet, rows: list[Row], names: Sequence[str]) -> list[CellRange]:
    """A merged cell holds for each row that it spans. Across columns it could belong to any, so it is unreadable."""
    if not sheet.merged:
        return []
    index_of = {row.number: index for index, row in enumerate(rows)}
    copied: dict[int, list[object]] = {}

    def write(index: int, position: int, value: object) -> None:
        if index not in copied:
            copied[index] = [*rows[index].cells, *[None] * (len(names) - len(rows[index].cells))]
            rows[index] = Row(rows[index].number, copied[index])
        copied[index][position] = value

    spanning = []
    for area in sheet.merged:
        if area.first_row not in index_of or area.first_position >= len(names):
            continue
        value = rows[index_of[area.first_row]].cell(area.first_position)
        if value is None or value in DASHES:
            continue
        numbers = range(area.first_row, min(area.last_row, rows[-1].number) + 1)
        indices = [index_of[number] for number in numbers if number in index_of]
        others = range(area.first_position + 1, min(area.last_position + 1, len(names)))
        unclear = Unreadable(f"the cells {area} are merged across columns; unmerge them and give each its own value")
        for index in indices:
            write(index, area.first_position, value)
            for position in others:
                if names[position]:
                    write(index, position, unclear)
        if len(indices) > 1:
            spanning.append(area)
    return spanning
