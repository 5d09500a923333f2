"""Decide which of a schema's columns each header means."""

from collections.abc import Sequence
from dataclasses import dataclass

from networks.tables.layout import Layout, find_layout, join_header
from networks.tables.row_kinds import is_unit
from networks.tables.schema import Column, Kind, Table, plain
from networks.tables.sheet import Sheet, column_letter


@dataclass(frozen=True)
class Match:
    position: int
    column: Column
    factor: float


@dataclass(frozen=True)
class Header:
    layout: Layout
    texts: Sequence[str]
    matches: Sequence[Match]

    def label(self, position: int) -> str:
        text = self.texts[position] if position < len(self.texts) else ""
        if self.layout.sheet.row_places is not None:
            return text
        return f"{column_letter(position)} ({text})" if text else column_letter(position)

    def unmatched(self) -> list[int]:
        matched = {match.position for match in self.matches}
        return [position for position in range(len(self.texts)) if position not in matched]


def find_header(sheet: Sheet, table: Table) -> Header:
    layout = find_layout(sheet, lambda texts: len(match_columns(texts, table)))
    texts = _header_texts(layout, table)
    return Header(layout, texts, match_columns(texts, table))


def _header_texts(layout: Layout, table: Table) -> list[str]:
    """Each column's header. Where it takes two rows, this is the first way to read them that the schema knows."""
    texts = []
    group = ""
    for name, below in zip(layout.names, layout.units, strict=True):
        # A name such as Generation may stand over several columns, such as MW and Mvar.
        group = (name or group) if below else ""
        readings = [join_header(group, below), join_header(name, below)]
        if not is_unit(below):
            readings.append(name)
        known = [text for text in readings if match_columns([text], table)]
        texts.append(known[0] if known else join_header(name, below))
    return texts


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
