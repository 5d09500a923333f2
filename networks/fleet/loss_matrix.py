"""The B matrix of the loss formula, from its sheet."""

import re
from collections.abc import Sequence

import numpy as np

from networks.arrays import Floats
from networks.errors import Findings, listed
from networks.tables.cells import CellError, NumberReader, as_text, read_cell
from networks.tables.schema import Column, plain
from networks.tables.sheet import Sheet, column_letter

ENTRY = Column("b", "An entry of B, per MW.")


def read_loss_matrix(sheet: Sheet, names: Sequence[str], findings: Findings) -> Floats:
    """Below a header that starts with `unit`, each row names its unit. So may the header; else row order holds."""
    size, index = len(names), {name: place for place, name in enumerate(names)}
    matrix = np.zeros((size, size))
    filled = [(row, _trimmed(cells)) for row, cells in enumerate(sheet.rows, 1) if _trimmed(cells)]
    top = next((place for place, (_, cells) in enumerate(filled) if "unit" in (plain(str(c)) for c in cells)), None)
    if top is None:
        if filled:
            findings.fault("the header must start with 'unit', above the units' names", sheet.label, filled[0][0], "A")
        return matrix
    (header_row, header), rows = filled[top], filled[top + 1 :]
    if not rows:
        return matrix
    first = [plain(str(cell)) for cell in header].index("unit")
    faults_before, needed = len(findings.faults), f"the fleet has {size} units, so B needs {size} rows and columns"
    for row, cells in ((header_row, header), *rows):
        if len(cells) - first - 1 != size:
            column = column_letter(min(len(cells), first + 1 + size))
            findings.fault(f"this row has {len(cells) - first - 1} columns, but {needed}", sheet.label, row, column)
    row_names = [as_text(cells[first]) if len(cells) > first else "" for _, cells in rows]
    for place, ((row, _), name) in enumerate(zip(rows, row_names, strict=True)):
        if name not in index or name in row_names[:place]:
            findings.fault(f"unit '{name}' is unknown or repeated", sheet.label, row, column_letter(first))
    if missing := [name for name in names if name not in row_names]:
        findings.fault(
            f"there is no row for unit {listed(missing)}; {needed}", sheet.label, rows[-1][0] + 1, column_letter(first)
        )
    if len(findings.faults) > faults_before:
        return matrix
    headers = [as_text(cell) for cell in header[first + 1 :]]
    spelled = headers if set(headers) == set(names) else [re.sub(r"^b_(.*)_per_mw$", r"\1", text) for text in headers]
    column_names = spelled if set(spelled) == set(names) else row_names
    reader = NumberReader((c for _, cells in rows for c in cells[first + 1 :] if isinstance(c, str)), sheet.delimiter)
    for (row, cells), name in zip(rows, row_names, strict=True):
        for position, other in enumerate(column_names, first + 1):
            try:
                if cells[position] is None:
                    raise CellError("a value is needed here")
                matrix[index[name], index[other]] = read_cell(cells[position], ENTRY, 1.0, reader) or 0.0
            except CellError as error:
                findings.fault(str(error), sheet.label, row, column_letter(position))
    if not np.allclose(matrix, matrix.T, rtol=1e-6, atol=0):
        a, b = divmod(int(np.abs(matrix - matrix.T).argmax()), size)
        findings.warn(f"B is not symmetric between units {names[a]} and {names[b]}; is that a slip?", sheet.label)
    return matrix


def _trimmed(cells: Sequence[object]) -> Sequence[object]:
    return cells[: max((position + 1 for position, cell in enumerate(cells) if cell is not None), default=0)]
