"""Headings, paragraphs, facts and tables as HTML."""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

from reports.document import Block, Facts, Heading, Paragraph, Table
from reports.labels import decimals, header, plain_value, printable, shown

# A longer table shows this many rows until the reader asks for more.
FIRST_ROWS = 25


class Column(NamedTuple):
    """A table's column as it is shown. Numbers stand to the right."""

    header: str
    cells: list[str]
    is_numeric: bool


def escaped(text: str) -> str:
    return html.escape(printable(text))


def shown_columns(table: Table) -> list[Column]:
    columns = []
    for name in table.frame:
        values = [plain_value(value) for value in table.frame[name].tolist()]
        places = decimals(name, values)
        is_numeric = any(_is_number(value) for value in values) and name not in table.text_columns
        columns.append(Column(table.header(name), [shown(value, places) for value in values], is_numeric))
    return columns


def block_html(block: Block) -> str:
    match block:
        case Heading():
            return f"<h3>{escaped(block.text)}</h3>"
        case Paragraph(strong=True):
            return f'<p class="answer"><strong>{escaped(block.text)}</strong></p>'
        case Paragraph():
            return f"<p>{escaped(block.text)}</p>"
        case Facts():
            return _facts_html(block)
        case Table():
            return table_html(shown_columns(block))


def table_html(columns: Sequence[Column]) -> str:
    """Only the first rows, which also show where scripts cannot run, as in the preview of a mail."""
    head = "".join(_cell("th", column.header, column.is_numeric) for column in columns)
    rows = []
    for cells in zip(*(column.cells[:FIRST_ROWS] for column in columns), strict=True):
        row = "".join(_cell("td", text, column.is_numeric) for text, column in zip(cells, columns, strict=True))
        rows.append(f"<tr>{row}</tr>")
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _facts_html(facts: Facts) -> str:
    head = ""
    if facts.columns:
        names = "".join(_cell("th", name, is_numeric=True) for name in facts.columns)
        head = f"<thead><tr><th></th>{names}</tr></thead>"
    rows = []
    for name in facts.values:
        values = facts.row(name)
        places = decimals(name, values)
        cells = "".join(_cell("td", shown(value, places), is_numeric=bool(facts.columns)) for value in values)
        rows.append(f'<tr><th scope="row">{escaped(header(name))}</th>{cells}</tr>')
    return f'<table class="facts">{head}<tbody>{"".join(rows)}</tbody></table>'


def _cell(tag: str, text: str, is_numeric: bool) -> str:
    looks = ' class="number"' if is_numeric else ""
    return f"<{tag}{looks}>{escaped(text)}</{tag}>"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
