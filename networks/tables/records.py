"""Turn a sheet into typed records that remember where they came from."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from networks.errors import Findings
from networks.tables.cells import CellError, NumberReader, looks_numeric, read_cell
from networks.tables.header import Header, Match, find_header
from networks.tables.layout import Layout
from networks.tables.row_kinds import SkippedRow, is_figure
from networks.tables.schema import Column, Kind, Table
from networks.tables.sheet import Sheet, tidy
from networks.tables.unknown import (
    AS_A_NOTE,
    columns_without_unit,
    find_risk,
    headers_with_units,
    holds_values,
    is_note,
    risk_message,
)


class Record(dict[str, Any]):
    """One row's values by column key. Blank cells are absent; so are faulty ones, which `faulty` lists."""

    __slots__ = ("faulty", "row")

    def __init__(self, row: int) -> None:
        self.row = row
        self.faulty: tuple[str, ...] = ()

    def given(self, key: str) -> bool:
        return key in self or key in self.faulty


@dataclass
class Records:
    sheet: Sheet
    findings: Findings
    rows: list[Record] = field(default_factory=list)
    column_labels: dict[str, str] = field(default_factory=dict)
    header_row: int | None = None
    # Columns whose header is at fault. That is one fault, so their absence is not another.
    misheaded: set[str] = field(default_factory=set)
    # The totals and notes among the rows.
    skipped: Sequence[SkippedRow] = ()

    def __iter__(self) -> Iterator[Record]:
        return iter(self.rows)

    @property
    def is_typed(self) -> bool:
        """Whether the rows come from a grid of cells, and not from a program or another format."""
        return self.sheet.row_places is None

    def has(self, *keys: str) -> bool:
        return any(key in self.column_labels for key in keys)

    def require(self, *keys: str) -> bool:
        """Whether one of these columns is there, with a fault if none is."""
        if not self.has(*keys) and self.misheaded.isdisjoint(keys):
            self.findings.fault(f"the column {' or '.join(keys)} is missing", *self.place(self.header_row))
        return self.has(*keys)

    def require_values(self, key: str) -> None:
        for record in self.rows:
            if not record.given(key):
                self.fault(record, key, "a value is needed here")

    def fault(self, record: Record, key: str | None, message: str) -> None:
        self.findings.fault(message, *self.place(record.row, self.column_labels.get(key or "", key)))

    def warn(self, record: Record, key: str | None, message: str) -> None:
        self.findings.warn(message, *self.place(record.row, self.column_labels.get(key or "", key)))

    def place(self, row: int | None, column: str | None = None) -> tuple[str, int | None, str | None]:
        if self.sheet.row_places is None:
            return self.sheet.label, row, column
        origin = self.sheet.row_places[row - 2] if row and row > 1 else None
        if isinstance(origin, str):
            return f"{self.sheet.label}, {origin}", None, column
        return self.sheet.label, origin, column

    def where(self, record: Record) -> str:
        label, row, _ = self.place(record.row)
        if row is None:
            return label
        return f"row {row}" if self.is_typed else f"line {row}"


def read_records(sheet: Sheet, table: Table, findings: Findings) -> Records:
    header = find_header(sheet, table)
    layout = header.layout
    records = Records(sheet, findings, header_row=layout.header_row, skipped=layout.skipped)
    if layout.header_row is None and layout.rows:
        findings.fault(_missing_header_message(layout, table), sheet.label, layout.rows[0].number)
        records.misheaded = {column.key for column in table.columns}
        return records
    for match in header.matches:
        records.column_labels.setdefault(match.column.key, header.label(match.position))
    layout.warn_of_surprises(findings)
    layout.warn_of_hidden_columns([match.position for match in header.matches], findings)
    _report_unknown_columns(records, header, table)
    _report_rewording(records, header)
    _report_short_rows(records, header)
    _report_merged_amounts(records, header)
    _read_rows(records, header)
    for column in table.columns:
        if column.required and records.require(column.key):
            records.require_values(column.key)
    return records


def sheet_of(label: str, items: Iterable[tuple[int | str, Mapping[str, object]]]) -> Sheet:
    """Rows that came from a program, not a grid, so that they face the same checks. Each has its place."""
    places = []
    rows = []
    for place, values in items:
        places.append(place)
        rows.append({str(key): tidy(value) for key, value in values.items() if value is not None})
    keys = list(dict.fromkeys(key for row in rows for key in row))
    cells = [list(map(row.get, keys)) for row in rows]
    return Sheet(label, [keys, *cells], row_places=places)


def _missing_header_message(layout: Layout, table: Table) -> str:
    """Only the user knows the columns' order and units, so the line to add is an example of the right width."""
    width = max(len(row.cells) - row.cells.count(None) for row in layout.rows)
    examples = table.usual_headers or (tuple(column.key for column in table.columns if column.required),)
    closest = min(examples, key=lambda keys: abs(len(keys) - width))
    line = (layout.sheet.delimiter or ", ").join(closest)
    return f"the header is missing. Add a first row that names each column and its unit, such as: {line}"


def _report_unknown_columns(records: Records, header: Header, table: Table) -> None:
    layout = header.layout
    findings = records.findings
    matched = {match.position for match in header.matches}
    header_width = max((position + 1 for position, text in enumerate(header.texts) if text), default=0)
    data_width = max((len(row.cells) for row in layout.rows), default=0)
    for position in range(data_width):
        text = header.readings[position] if position < header_width else ""
        if position in matched or is_note(text):
            continue
        cells = [cell for cell in layout.column(position) if cell is not None]
        if not cells:
            continue
        place = records.place(records.header_row, header.label(position))
        meant = [column for column in columns_without_unit(text, table) if _matters(column, cells, records)]
        risk = find_risk(text, layout.column(position), table, records.column_labels)
        if meant:
            examples = headers_with_units(text, meant)
            findings.fault(f"the header gives no unit; write, for example, {examples}. {AS_A_NOTE}", *place)
            records.misheaded |= {column.key for column in meant}
        elif position >= header_width and records.sheet.delimiter == "," and any(map(looks_numeric, cells)):
            cause = "more cells than headers; a number with a comma in it must be in quotes"
            for row in layout.rows:
                if row.cell(position) is not None:
                    findings.fault(cause, *records.place(row.number))
        elif risk:
            findings.fault(risk_message(risk), *place)
        else:
            findings.warn("not a known column, so it is ignored", *place)


def _matters(column: Column, cells: Sequence[object], records: Records) -> bool:
    """Whether these cells, under a header that lacks its unit, could change the answer."""
    if column.only_with and not records.has(*column.only_with):
        return False
    is_all_zero = all(map(is_figure, cells)) and not holds_values(cells)
    return not (is_all_zero and column.default == "0")


def _report_rewording(records: Records, header: Header) -> None:
    for match in header.matches:
        reading = header.readings[match.position]
        if reading != header.texts[match.position]:
            place = records.place(records.header_row, header.label(match.position))
            records.findings.warn(f"this column is read as '{reading}'", *place)


def _report_short_rows(records: Records, header: Header) -> None:
    needed = max((match.position + 1 for match in header.matches), default=0)
    short = [row.number for row in header.layout.rows if len(row.cells) < needed]
    if not short or not records.sheet.delimiter:
        return
    count = f" ({len(short)} such rows)" if len(short) > 1 else ""
    records.findings.warn(f"fewer cells than headers, so the last are taken as blank{count}", *records.place(short[0]))


def _report_merged_amounts(records: Records, header: Header) -> None:
    """A status merged over three rows holds for each. A load may be that of each, or that of all three."""
    amounts = {match.position for match in header.matches if match.column.adds_up}
    for area in header.layout.merged:
        cell = records.sheet.rows[area.first_row - 1][area.first_position]
        if area.first_position in amounts and holds_values([cell]):
            cause = (
                f"the cells {area} are merged, so the value could be that of each row or their sum; "
                "unmerge them and give each row its own"
            )
            records.findings.fault(cause, *records.place(area.first_row, header.label(area.first_position)))


def _read_rows(records: Records, header: Header) -> None:
    layout = header.layout
    numeric = [match for match in header.matches if match.column.kind is Kind.NUMBER]
    reader = _number_reader(records, layout, [match for match in numeric if not match.column.is_cosmetic])
    essential = [match for match in header.matches if not match.column.is_cosmetic]
    cosmetic = [match for match in header.matches if match.column.is_cosmetic]
    rows = [Record(row.number) for row in layout.rows]
    for match in essential:
        _read_column(records, rows, header, match, reader)
    records.rows += [record for record in rows if record or record.faulty]
    reader.warn_of_grouping(records.findings, records.sheet.label)
    if cosmetic:
        _read_cosmetic_columns(records, header, cosmetic)


def _read_column(records: Records, rows: list[Record], header: Header, match: Match, reader: NumberReader) -> None:
    key = match.column.key
    # Types, statuses and voltage levels repeat down a column, so each text is read once.
    values_of_texts: dict[str, Any] = {}
    for record, cell in zip(rows, header.layout.column(match.position), strict=True):
        if cell is None:
            continue
        try:
            if isinstance(cell, str) and cell in values_of_texts:
                value = values_of_texts[cell]
            else:
                value = read_cell(cell, match.column, match.factor, reader)
                if isinstance(cell, str):
                    values_of_texts[cell] = value
            if value is None:
                continue
            if key not in record:
                record[key] = value
            elif not _agree(record[key], value):
                raise CellError(f"disagrees with column {records.column_labels[key]}; keep one of them")
        except CellError as error:
            record.faulty += (key,)
            records.findings.fault(str(error), *records.place(record.row, header.label(match.position)))


def _number_reader(records: Records, layout: Layout, matches: Sequence[Match]) -> NumberReader:
    texts = {cell for match in matches for cell in layout.column(match.position) if isinstance(cell, str)}
    return NumberReader(texts, records.sheet.delimiter)


def _read_cosmetic_columns(records: Records, header: Header, matches: Sequence[Match]) -> None:
    """They are often pasted from elsewhere, so their decimal mark says nothing of that of the other columns."""
    reader = _number_reader(records, header.layout, matches)
    rows = {row.number: row for row in header.layout.rows}
    for match in matches:
        unread = []
        for record in records:
            cell = rows[record.row].cell(match.position)
            if match.column.has_no_thousands and isinstance(cell, str) and looks_numeric(cell):
                cell = float(cell.replace(",", "."))
            try:
                value = None if cell is None else read_cell(cell, match.column, match.factor, reader)
            except CellError as error:
                unread.append((record, error))
                continue
            if value is not None:
                record.setdefault(match.column.key, value)
        if unread:
            first, cause = unread[0]
            which = "it is" if len(unread) == 1 else f"it and {len(unread) - 1} more cells of the column are"
            records.warn(first, match.column.key, f"{cause}; {which} ignored")


def _agree(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    return first == second
