"""Find a sheet's header row and decide which column each header means."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from networks.tables.cells import looks_numeric
from networks.tables.schema import Column, Kind, Table, plain
from networks.tables.sheet import Sheet

TITLE_ROWS = 50


@dataclass(frozen=True)
class Match:
    position: int
    column: Column
    factor: float


@dataclass(frozen=True)
class Header:
    row: int
    first_data_index: int
    texts: Sequence[str]
    matches: Sequence[Match]
    lettered: bool

    def label(self, position: int) -> str:
        text = self.texts[position] if position < len(self.texts) else ""
        if not self.lettered:
            return text
        return f"{column_letter(position)} ({text})" if text else column_letter(position)

    def unmatched(self) -> list[int]:
        matched = {match.position for match in self.matches}
        return [position for position in range(len(self.texts)) if position not in matched]


def find_header(sheet: Sheet, table: Table) -> Header | None:
    """The early row that names the most columns, joined with a row of units below it if that names more."""
    if sheet.row_places is not None:
        keys = [str(key) for key in sheet.rows[0]]
        return Header(1, 1, keys, match_columns(keys, table), lettered=False)
    best: Header | None = None
    for index in _early_rows(sheet):
        if all(cell is None or looks_numeric(cell) for cell in sheet.rows[index]) and best is not None:
            continue
        for height in (1, 2):
            rows = sheet.rows[index : index + height]
            if height == 2 and (len(rows) < 2 or any(looks_numeric(cell) for cell in rows[1])):
                continue
            texts = [_joined(cells) for cells in zip_longest(*rows)]
            header = Header(index + 1, index + height, texts, match_columns(texts, table), lettered=True)
            has_units = height == 2 and best is not None and best.row == header.row
            if best is None or len(header.matches) + has_units > len(best.matches):
                best = header
    return best


def likeliest_header(sheet: Sheet, count_known: Callable[[Sequence[object]], int]) -> tuple[int, int]:
    """For tables whose columns the user names: the first early row with the most known headers, and how many.

    The row counts from 0. An empty sheet gives -1 headers.
    """
    counts = {index: count_known(sheet.rows[index]) for index in _early_rows(sheet)}
    best = max(counts, key=counts.__getitem__, default=0)
    return best, counts.get(best, -1)


def _early_rows(sheet: Sheet) -> Iterator[int]:
    return islice((index for index, row in enumerate(sheet.rows) if any(cell is not None for cell in row)), TITLE_ROWS)


def _joined(cells: Sequence[object]) -> str:
    """A header and the unit below it, unless that is a dash or says the same again."""
    text = ""
    for cell in cells:
        if cell is not None and not (text and plain(text).endswith(plain(str(cell)))):
            text += f" {cell}"
    return " ".join(text.split())


def match_columns(texts: Sequence[str], table: Table) -> list[Match]:
    free = {position: plain(text) for position, text in enumerate(texts) if text}
    matches = []
    for column in table.columns:
        found = [position for position, header in free.items() if header in column.headers]
        if found and column.kind is Kind.TEXT:
            # "Bus" and "Name" may stand side by side; only the closer spelling is the key.
            closest = min((free[position] for position in found), key=list(column.headers).index)
            found = [position for position in found if free[position] == closest]
        matches += [Match(position, column, column.headers[free.pop(position)]) for position in found]
    return matches


def units_wanted(text: str, table: Table) -> list[str]:
    """If the header names a quantity but not its unit, the headers that would do."""
    return [
        f"'{text} ({column.unit.symbol})'"
        for column in table.columns
        if plain(text) and "" not in column.unit.factors and plain(text) in map(plain, column.spellings)
    ]


def column_letter(position: int) -> str:
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
