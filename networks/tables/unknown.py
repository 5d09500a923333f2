"""What becomes of a column that the schema does not know.

One that could change the answer stops the reading, with the header that settles it. Any other draws a warning, unless
its header starts with the word "note".
"""

import re
from collections.abc import Collection, Sequence

from networks.tables.cells import DASHES, FLAGS, as_text
from networks.tables.row_kinds import is_figure, rough_number
from networks.tables.schema import Column, Risk, Table, has_word, plain, words_of

AS_A_NOTE = "If it is only a note, start its name with 'note'"
# Cells that tell a status whatever their header says.
_OUT_OF_SERVICE = re.compile(r"(normally)?open(ed)?|tie(line|switch)?|outofservice|offline|disconnected|retired")


def is_note(name: str) -> bool:
    """Whether the user has marked a column, a setting or a sheet as not to be read."""
    return words_of(name)[:1] in (["note"], ["notes"])


def holds_values(cells: Sequence[object], neutral: Collection[float] = (0,)) -> bool:
    """Whether any cell holds a figure that would have an effect."""
    for cell in cells:
        figure = _leading_figure(cell)
        if figure is not None and rough_number(figure) not in neutral:
            return True
    return False


def _leading_figure(cell: object) -> object:
    """The figure in a cell such as 300 or '300 kvar', or None."""
    if isinstance(cell, str):
        cell = cell.strip("[]()")
    if is_figure(cell):
        return cell
    with_unit = re.fullmatch(r"([+-]?[\d.,]+) ?([km]?(w|var?|v|a)|[$€£].*|j)", str(cell), re.IGNORECASE)
    return with_unit[1] if with_unit else None


def columns_without_unit(header: str, table: Table) -> list[Column]:
    """The columns that this header would name if it gave a unit."""
    name = plain(header)
    if not name:
        return []
    needing_units = [column for column in table.columns if "" not in column.unit.factors]
    return [column for column in needing_units if name in map(plain, column.spellings)]


def headers_with_units(header: str, columns: Sequence[Column]) -> str:
    """For a message: the header as it might be written for each of these columns."""
    symbols = [symbol for column in columns for symbol in (column.unit.symbol, column.unit.rival) if symbol]
    return " or ".join(f"'{header} ({symbol})'" for symbol in symbols)


def find_risk(header: str, cells: Sequence[object], table: Table, known_keys: Collection[str]) -> Risk | None:
    """How a column with these cells could change the answer, if it could."""
    filled = [cell for cell in cells if cell is not None and not (isinstance(cell, str) and cell in DASHES)]
    is_harmless = has_word(header, table.harmless)
    for risk in table.risks:
        if any(key in known_keys for key in risk.settled_by):
            continue
        is_named = has_word(header, risk.words) and not is_harmless
        if risk.is_status:
            if _tells_status(filled, is_named=is_named, has_blanks=len(filled) < len(cells)):
                return risk
        elif is_named and holds_values(filled, risk.neutral):
            return risk
    return None


def _tells_status(cells: Sequence[object], *, is_named: bool, has_blanks: bool) -> bool:
    """`is_named` says that the header suggests a status. A column that says 1 or 0 throughout singles out no row."""
    words = {plain(as_text(cell)) for cell in cells}
    if any(_OUT_OF_SERVICE.fullmatch(word) for word in words):
        return True
    flags = {FLAGS.get(word, word) for word in words}
    is_mixed = len(flags) > 1 and flags <= {True, False, "nc"}
    # Marks in a few rows, with the others left blank, single those rows out.
    is_marked = has_blanks and flags in ({True}, {False}, {"x"})
    return is_named and (is_mixed or is_marked)


def risk_message(risk: Risk, subject: str = "this column") -> str:
    return f"{subject} is not known, but it looks like {risk.looks_like}. To use it, {risk.remedy}. {AS_A_NOTE}"
