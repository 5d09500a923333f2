"""The fields that a case file defines, and its tables as rows that remember their lines."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from networks.errors import Fault, Findings, InputError
from networks.matpower.interpreter import evaluate_case
from networks.matpower.values import Matrix

ISOLATED = 4
_SIGN_OF_A_CASE = re.compile(r"\b(?:mpc|baseMVA|chgtab)\b|\.bus\b")
NOT_A_CASE = (
    "this is not a MATPOWER case: it defines no mpc.bus, mpc.gen and mpc.branch, and plain matrices do not say what "
    "their columns or units are. Save the numbers as a CSV file or a workbook, with one row for each branch and the "
    "load at its receiving bus, under the header from_bus,to_bus,r_ohm,x_ohm,load_kw,load_kvar,base_kv. "
    "For separate tables of buses and branches, start from: planner export ieee33 -o feeder.xlsx"
)


class Row(NamedTuple):
    """`values` is by MATPOWER's name for each column."""

    line: int
    values: dict[str, float]


@dataclass(frozen=True)
class Case:
    label: str
    fields: dict[str, Any]

    def has_table(self, field: str) -> bool:
        table = self.fields.get(field)
        return isinstance(table, Matrix) and table.values.size > 0

    def numbers(self, field: str) -> list[tuple[int, list[float]]]:
        """Each row of a table with its line. There are none if the table is absent."""
        if not self.has_table(field):
            return []
        table = self.fields[field]
        lines = table.lines or [1] * len(table.values)
        return list(zip(lines, table.values.astype(float).tolist(), strict=False))

    def rows(self, field: str, columns: dict[str, int], last: str, findings: Findings) -> list[Row]:
        """The columns up to `last`, which must all be there. Only the table gen may be empty."""
        numbers = self.numbers(field)
        may_be_empty = field == "gen" and isinstance(self.fields.get(field), Matrix)
        if not numbers and not may_be_empty:
            findings.fault(f"the table mpc.{field} is missing or empty", self.label)
        names = [name for name, number in columns.items() if number <= columns[last]]
        rows = []
        for line, values in numbers:
            if len(values) < len(names):
                findings.fault(f"mpc.{field} needs at least {len(names)} columns", self.label, line)
                return []
            rows.append(Row(line, dict(zip(names, values, strict=False))))
        return rows

    def number(self, field: str) -> float | None:
        value = self.fields.get(field)
        if isinstance(value, Matrix) and value.values.size == 1:
            return float(value.values[0, 0])
        return None

    def texts(self, field: str, count: int) -> list[str | None]:
        """One text for each of `count` rows, or None where the case gives none."""
        cells = self.fields.get(field)
        if not isinstance(cells, list) or len(cells) != count:
            return [None] * count
        return [cell if isinstance(cell, str) else None for cell in cells]


def read_case(text: str, label: str) -> Case:
    try:
        return Case(label, evaluate_case(text, label))
    except InputError as error:
        # Why some other program's statement cannot be carried out is of no use to know.
        code = re.sub(r"%.*", "", text)
        if not _SIGN_OF_A_CASE.search(code):
            raise InputError(Fault(NOT_A_CASE, label)) from error
        raise
