"""Tie lines in a table that gives no status.

Papers list a feeder's ties, which are normally open, below its other branches. A row that closes a loop is opened if
the table marks it as a tie. If nothing marks it, it stays closed, with a warning.
"""

import re
from collections.abc import Collection, Sequence

from networkx.utils import UnionFind

from networks.errors import listed
from networks.tables.records import Record, Records
from networks.tables.schema import has_word

TIE_WORDS = r"ties?|tielines?|normally open"


def open_marked_ties(branches: Records, sources: Collection[str]) -> None:
    """Take out of service each row that is marked as a tie, has no status or load, and closes a loop."""
    marked = _marked_rows(branches)
    if not marked:
        return
    rows = sorted(_closed_rows(branches), key=lambda record: record.row in marked)
    ties = [record for record in _closing_loops(rows, sources) if record.row in marked]
    for record in ties:
        record["in_service"] = False
    if ties:
        branches.findings.warn(
            f"these rows are marked as tie lines, so they are taken as open: {_described(ties)}. "
            "To close one, give it 1 in a column in_service",
            branches.sheet.label,
        )


def warn_of_unmarked_loops(branches: Records, sources: Collection[str]) -> None:
    statuses = {record.get("in_service") for record in branches}
    # An exported case has the column, and leaves it blank where every branch is closed.
    is_left_blank = branches.has("in_service") and statuses == {None}
    if False in statuses or is_left_blank or "in_service" in branches.misheaded:
        return
    # Rows with a status or a load go first, since they are less likely to be the ties.
    rows = sorted(_closed_rows(branches), key=lambda record: "in_service" not in record and not record.get("load_kw"))
    loops = [record for record in _closing_loops(rows, sources) if "in_service" not in record]
    if loops:
        branches.findings.warn(
            f"these rows close loops and have no status, so they are taken as closed: {_described(loops)}. "
            "If they are open tie lines, give them 0 in a column in_service",
            branches.sheet.label,
        )


def _marked_rows(branches: Records) -> set[int]:
    """Rows with a star or the word tie in their name, and rows between a heading such as "Tie lines" and the next."""
    headings = {row.number: has_word(row.text, TIE_WORDS) and "*" not in row.text for row in branches.skipped}
    records = {record.row: record for record in branches}
    marked = set()
    is_under_heading = False
    for number in sorted([*headings, *records]):
        if number in headings:
            is_under_heading = headings[number]
            continue
        record = records[number]
        name = record.get("name", "")
        is_named_as_tie = "*" in name or bool(re.match(r"tie(?![a-z])", name, re.IGNORECASE))
        if (is_under_heading or is_named_as_tie) and "in_service" not in record and not record.get("load_kw"):
            marked.add(number)
    return marked


def _closed_rows(branches: Records) -> list[Record]:
    complete = [record for record in branches if "from_bus" in record and "to_bus" in record]
    return [record for record in complete if record.get("in_service", True)]


def _closing_loops(rows: Sequence[Record], sources: Collection[str]) -> list[Record]:
    """The rows whose ends the rows before them already join. A second circuit beside a first is not counted."""
    joined = UnionFind()
    joined.union(*sources)
    pairs = set()
    closing = []
    for record in rows:
        start, end = record["from_bus"], record["to_bus"]
        if joined[start] != joined[end]:
            joined.union(start, end)
            pairs.add((start, end))
        elif (start, end) not in pairs and (end, start) not in pairs:
            closing.append(record)
    return closing


def _described(rows: Sequence[Record]) -> str:
    return listed((f"row {record.row} ({record['from_bus']}-{record['to_bus']})" for record in rows), 8)
