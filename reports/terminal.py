"""Blocks as plain text."""

from collections.abc import Sequence

from rich.cells import cell_len

from reports.document import Block, Facts, Heading, Paragraph, Table
from reports.labels import decimals, header, plain_value, printable, shown


def as_text(blocks: Sequence[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        match block:
            case Heading():
                lines += ["", printable(block.text)]
            case Paragraph():
                lines.append(printable(block.text))
            case Facts():
                lines += ["", *_facts(block), ""]
            case Table():
                lines += ["", *_table(block), ""]
    return "\n".join(lines).replace("\n\n\n", "\n\n").strip("\n")


def _facts(facts: Facts) -> list[str]:
    rows = [["", *facts.columns]] if facts.columns else []
    for name in facts.values:
        values = facts.row(name)
        places = decimals(name, values)
        rows.append([header(name), *(shown(value, places) for value in values)])
    width = max(map(len, rows))
    padded = [row + [""] * (width - len(row)) for row in rows]
    return _aligned(padded, to_right=[column > 0 for column in range(width)])


def _table(table: Table) -> list[str]:
    columns = []
    numeric = []
    for name in table.frame:
        values = [plain_value(value) for value in table.frame[name]]
        places = decimals(name, values)
        columns.append([table.header(name), *(shown(value, places) for value in values)])
        has_text = any(isinstance(value, str) for value in values)
        numeric.append(places is not None or not has_text)
    return _aligned(list(zip(*columns, strict=True)), numeric)


def _aligned(rows: Sequence[Sequence[str]], to_right: Sequence[bool]) -> list[str]:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for cell, width, right in zip(row, widths, to_right, strict=True):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if right else cell + padding)
        lines.append(("  " + "   ".join(cells)).rstrip())
    return lines
