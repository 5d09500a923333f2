"""Decide which of a schema's columns each header means."""

from collections.abc import Sequence
from dataclasses import dataclass

from networks.tables.layout import Layout, find_layout, join_header
from networks.tables.row_kinds import is_unit
from networks.tables.schema import Column, Kind, Table, plain
from networks.tables.sheet import Sheet, column_letter
from networks.tables.unknown import columns_without_unit

CURRENCY_SIGNS = ("$", "€", "£")


@dataclass(frozen=True)
class Match:
    position: int
    column: Column
    factor: float


@dataclass(frozen=True)
class Header:
    """`texts` are the headers as they were typed, and `readings` as they are understood."""

    layout: Layout
    texts: Sequence[str]
    readings: Sequence[str]
    matches: Sequence[Match]

    def label(self, position: int) -> str:
        text = self.texts[position] if position < len(self.texts) else ""
        if self.layout.sheet.row_places is not None:
            return text
        return f"{column_letter(position)} ({text})" if text else column_letter(position)

    def keys_named(self, table: Table) -> set[str]:
        """The columns that are there, with or without the unit that they need."""
        without_unit = {column.key for text in self.readings for column in columns_without_unit(text, table)}
        return without_unit | {match.column.key for match in self.matches}


def find_header(sheet: Sheet, table: Table) -> Header:
    layout = find_layout(sheet, lambda texts: len(match_columns(texts, table)))
    texts = _header_texts(layout, table)
    readings = table.reword(texts, layout.column) if table.reword and sheet.row_places is None else texts
    return Header(layout, texts, readings, match_columns(readings, table))


def _header_texts(layout: Layout, table: Table) -> list[str]:
    """Each column's header. Where it takes two rows, this is the first way to read them that the schema knows."""
    texts = []
    group = ""
    for name, below in zip(layout.names, layout.units, strict=True):
        if not below:
            texts.append(name)
            group = ""
            continue
        # A name such as Generation may stand over several columns, such as MW and Mvar.
        group = name or group
        readings = [join_header(group, below), join_header(name, below)]
        # Money is in any one currency, so a sign under a header that has its unit adds nothing.
        if not is_unit(below) or below.strip("()[]") in CURRENCY_SIGNS:
            readings.append(name)
        if not name and texts and not match_columns(texts[-1:], table):
            readings = readings[:1]  # under a name that is not known, a bare unit must not pass for a load
        known = [text for text in readings if match_columns([text], table)]
        texts.append(known[0] if known else readings[0])
    return texts


def match_columns(texts: Sequence[str], table: Table) -> list[Match]:
    free = {position: plain(text) for position, text in enumerate(texts) if text}
    free = {position: header for position, header in free.items() if header and header in table.headers}
    matches = []
    for column in table.columns:
        found = [position for position, header in free.items() if header in column.headers]
        if found and column.kind is Kind.TEXT:
            # "Bus" and "Name" may stand side by side; only the closer spelling is the key.
            closest = min((free[position] for position in found), key=list(column.headers).index)
            found = [position for position in found if free[position] == closest]
        for position in found:
            matches.append(Match(position, column, column.headers[free.pop(position)]))
    return matches
