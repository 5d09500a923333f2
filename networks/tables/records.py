"""Turn a sheet into typed records that remember where they came from."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from networks.errors import Findings
from networks.tables.cells import CellError, NumberReader, looks_numeric, read_cell
from networks.tables.header import Header, find_header, units_wanted
from networks.tables.schema import Kind, Table, plain
from networks.tables.sheet import Sheet, tidy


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
    # Columns whose header lacks its unit. That is one fault, so their absence is not another.
    unitless: set[str] = field(default_factory=set)

    def __iter__(self) -> Iterator[Record]:
        return iter(self.rows)

    def has(self, *keys: str) -> bool:
        return any(key in self.column_labels for key in keys)

    def require(self, *keys: str) -> bool:
        """Whether one of these columns is there, with a fault if none is."""
        if not self.has(*keys) and self.unitless.isdisjoint(keys):
            self.findings.fault(f"the column {' or '.join(keys)} is missing", *self.place(self.header_row))
        return self.has(*keys)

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
        return label if row is None else f"{'row' if self.sheet.row_places is None else 'line'} {row}"


def read_records(sheet: Sheet, table: Table, findings: Findings) -> Records:
    records = Records(sheet, findings)
    header = find_header(sheet, table)
    records.header_row = header.layout.header_row
    if header.matches:
        for match in header.matches:
            records.column_labels.setdefault(match.column.key, header.label(match.position))
        header.layout.warn_of_surprises(findings)
        _report_unmatched(records, header, table, header.layout.rows)
        _read_rows(records, header, header.layout.rows)
    for column in table.columns:
        if column.required and records.require(column.key):
            for record in records:
                if not record.given(column.key):
                    records.fault(record, column.key, "a value is needed here")
    return records


def sheet_of(label: str, items: Iterable[tuple[int | str, Mapping[str, object]]]) -> Sheet:
    """Rows that came from a program, not a grid, so that they face the same checks. Each has its place."""
    places, rows = [], []
    for place, values in items:
        places.append(place)
        rows.append({str(key): value for key, value in values.items() if value is not None})
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return Sheet(label, [keys, *([tidy(row.get(key)) for key in keys] for row in rows)], row_places=places)


def _report_unmatched(
    records: Records, header: Header, table: Table, rows: Sequence[tuple[int, Sequence[object]]]
) -> None:
    findings = records.findings
    width = max((position + 1 for position, text in enumerate(header.texts) if text), default=0)
    last = max((len(cells) for _, cells in rows), default=0)
    for position in [*header.unmatched(), *range(len(header.texts), last)]:
        text = header.texts[position] if position < width else ""
        used = [(row, cells[position]) for row, cells in rows if position < len(cells)]
        used = [(row, cell) for row, cell in used if cell is not None]
        place = records.place(records.header_row, header.label(position))
        if used and (wanted := units_wanted(text, table)):
            findings.fault(f"the header gives no unit; write, for example, {' or '.join(wanted)}", *place)
            records.unitless |= {c.key for c in table.columns if plain(text) in map(plain, c.spellings)}
        elif position >= width and records.sheet.delimiter == "," and any(looks_numeric(c) for _, c in used):
            cause = "more cells than headers; a number with a comma in it must be in quotes"
            for row, _ in used:
                findings.fault(cause, *records.place(row))
        elif used:
            findings.warn("not a known column, so it is ignored", *place)
    needed = max((match.position + 1 for match in header.matches), default=0)
    short = [row for row, cells in rows if records.sheet.delimiter and len(cells) < needed]
    if short:
        count = f" ({len(short)} such rows)" if len(short) > 1 else ""
        findings.warn(f"fewer cells than headers, so the last are taken as blank{count}", *records.place(short[0]))


def _read_rows(records: Records, header: Header, rows: Sequence[tuple[int, Sequence[object]]]) -> None:
    numeric = [match.position for match in header.matches if match.column.kind is Kind.NUMBER]
    texts = {c for _, cells in rows for p in numeric if p < len(cells) and isinstance(c := cells[p], str)}
    reader = NumberReader(texts, records.sheet.delimiter)
    for row, cells in rows:
        record = Record(row)
        for match in header.matches:
            if match.position >= len(cells) or cells[match.position] is None:
                continue
            key = match.column.key
            try:
                value = read_cell(cells[match.position], match.column, match.factor, reader)
                if value is not None and not _agree(record.setdefault(key, value), value):
                    raise CellError(f"disagrees with column {records.column_labels[key]}; keep one of them")
            except CellError as error:
                record.faulty += (key,)
                records.findings.fault(str(error), *records.place(row, header.label(match.position)))
        if record or record.faulty:
            records.rows.append(record)
    reader.warn_of_grouping(records.findings, records.sheet.label)


def _agree(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    return first == second
