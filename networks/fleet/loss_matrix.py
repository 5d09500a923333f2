"""The B matrix of the loss formula, from its sheet and back into rows."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from networks.arrays import Floats
from networks.errors import Findings, folded, listed
from networks.tables.cells import CellError, NumberReader, as_text, name_among, read_cell
from networks.tables.layout import Layout, find_layout
from networks.tables.schema import Column, plain
from networks.tables.sheet import Sheet, column_letter
from networks.tables.unknown import is_note

ENTRY = Column("b", "An entry of B, per MW.")


def read_loss_matrix(sheet: Sheet, names: Sequence[str], findings: Findings) -> Floats:
    """Below a header that starts with `unit`, each row names its unit. So may the header; else row order holds."""
    matrix = np.zeros((len(names), len(names)))
    layout = find_layout(sheet, lambda texts: int("unit" in map(plain, texts)))
    if not layout.rows or not names:
        return matrix
    if not layout.known:
        number = layout.header_row or layout.rows[0].number
        findings.fault("the header must start with 'unit', above the units' names", sheet.label, number, "A")
        return matrix
    layout.warn_of_surprises(findings)
    name_position = [plain(text) for text in layout.names].index("unit")
    positions = _entry_positions(layout, name_position, findings)
    faults_before = len(findings.faults)
    if len(positions) != len(names):
        column = column_letter(positions[len(names)] if len(positions) > len(names) else len(layout.names))
        cause = f"this row has {len(positions)} columns, but {_size_needed(names)}"
        findings.fault(cause, sheet.label, layout.header_row, column)
    row_names = _row_names(layout, name_position, names, findings)
    if len(findings.faults) > faults_before:
        return matrix
    index = {name: place for place, name in enumerate(names)}
    column_names = _column_names(layout, positions, row_names, findings)
    texts = {cell for position in positions for cell in layout.column(position) if isinstance(cell, str)}
    reader = NumberReader(texts, sheet.delimiter)
    for row, name in zip(layout.rows, row_names, strict=True):
        for position, other in zip(positions, column_names, strict=True):
            try:
                if row.cell(position) is None:
                    raise CellError("a value is needed here")
                matrix[index[name], index[other]] = read_cell(row.cell(position), ENTRY, 1.0, reader) or 0.0
            except CellError as error:
                findings.fault(str(error), sheet.label, row.number, column_letter(position))
    if not np.allclose(matrix, matrix.T, rtol=1e-6, atol=0):
        first, second = divmod(int(np.abs(matrix - matrix.T).argmax()), len(names))
        message = f"B is not symmetric between units {names[first]} and {names[second]}; is that a slip?"
        findings.warn(message, sheet.label)
    return matrix


def loss_matrix_rows(matrix: Floats, names: Sequence[str]) -> list[dict[str, Any]]:
    """The rows to export. A fleet without losses has none."""
    if not matrix.any():
        return []
    headers = [f"b_{name}_per_mw" for name in names]
    return [
        {"unit": name, **dict(zip(headers, entries, strict=True))}
        for name, entries in zip(names, matrix.tolist(), strict=True)
    ]


def _size_needed(names: Sequence[str]) -> str:
    return f"the fleet has {len(names)} units, so B needs {len(names)} rows and columns"


def _entry_positions(layout: Layout, name_position: int, findings: Findings) -> list[int]:
    """The columns of figures, apart from the names, any notes, and a count of the rows before the names."""
    positions = []
    for position in range(max(len(row.cells) for row in layout.rows)):
        header = layout.names[position] if position < len(layout.names) else ""
        cells = [cell for cell in layout.column(position) if cell is not None]
        if position == name_position or not cells or is_note(header):
            continue
        is_before_names = position < name_position < len(layout.names) - 1
        holds_words = all(isinstance(cell, str) and cell[:1].isalpha() for cell in cells)
        if is_before_names or (header and holds_words):
            place = (layout.sheet.label, layout.header_row, column_letter(position))
            findings.warn("not a column of B, so it is ignored", *place)
        else:
            positions.append(position)
    return positions


def _row_names(layout: Layout, name_position: int, names: Sequence[str], findings: Findings) -> list[str]:
    label = layout.sheet.label
    letter = column_letter(name_position)
    awaited = dict.fromkeys(names)
    row_names = []
    for row in layout.rows:
        cell = row.cell(name_position)
        typed = "" if cell is None else as_text(cell)
        name = name_among(typed, awaited)
        if name is None:
            cause = f"unit '{typed}' is unknown or repeated{findings.hint(typed, awaited)}"
            findings.fault(cause, label, row.number, letter)
        else:
            del awaited[name]
            row_names.append(name)
    if awaited:
        cause = f"there is no row for unit {listed(awaited)}; {_size_needed(names)}"
        findings.fault(cause, label, layout.rows[-1].number + 1, letter)
    return row_names


def _column_names(layout: Layout, positions: list[int], row_names: list[str], findings: Findings) -> list[str]:
    """The units that the header names, or else those of the rows, in their order."""
    headers = [layout.names[position] if position < len(layout.names) else "" for position in positions]
    exported = [re.sub(r"^b_(.*)_per_mw$", r"\1", header) for header in headers]
    units = set(row_names)
    for spelled in (headers, exported):
        named = [name_among(header, units) or header for header in spelled]
        if set(named) == units:
            return named
    # Headers that nearly name the units in another order must not be passed over.
    by_folded_name = {folded(name): name for name in row_names}
    meant = [by_folded_name.get(folded(header)) for header in exported]
    if set(meant) == units and meant != row_names:
        for position, header, name in zip(positions, exported, meant, strict=True):
            if header != name:
                cause = f"unknown unit '{header}'; did you mean '{name}'?"
                findings.fault(cause, layout.sheet.label, layout.header_row, column_letter(position))
    return row_names
