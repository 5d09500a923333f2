"""Carry out a case file's statements on our own values. Nothing in the file is ever executed."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from networks.errors import Fault, InputError
from networks.matpower import values
from networks.matpower.columns import INDEX_FUNCTIONS
from networks.matpower.syntax import Node, Parser
from networks.matpower.values import Matrix, MeaningError
from networks.tables import limits

# A matrix, a text, a list of cells, or a structure of these.
Value = Matrix | str | list[Any] | dict[str, Any]
# Cells that a whole file may compute, which bounds both its time and its memory.
WORK_CELLS = 10 * limits.CELLS


def evaluate_case(text: str, label: str) -> dict[str, Any]:
    """The fields of the structure that the file returns."""
    returned, statements = Parser(text, label).program()
    if returned == "chgtab":
        raise InputError(Fault("this is a table of changes to a case, not a case", label, 1))
    interpreter = Interpreter(label)
    with np.errstate(all="ignore"):
        interpreter.run(statements)
    case = interpreter.variables.get(returned)
    if not isinstance(case, dict):
        raise InputError(Fault(f"this is not a MATPOWER case: it defines no structure '{returned}'", label, 1))
    return case


class Interpreter:
    def __init__(self, label: str) -> None:
        self.variables: dict[str, Any] = {}
        self._label = label
        self._line = 1
        self._work_cells = 0
        self._ends: list[int] = []

    def run(self, statements: Sequence[Node]) -> bool:
        """Whether the file goes on after these statements."""
        for statement in statements:
            self._line = statement.line
            try:
                if not self._carry_out(statement):
                    return False
            except MeaningError as error:
                raise InputError(Fault(str(error), self._label, self._line)) from error
        return True

    def _carry_out(self, statement: Node) -> bool:
        first = statement.parts[0]
        if statement.kind == "if":
            condition = self._matrix(first).values
            return self.run(statement.parts[1 if condition.size and condition.all() else 2].parts)
        if statement.kind == "assign" and first.kind == "matrix":
            self._name_columns(first, statement.parts[1])
        elif statement.kind == "assign":
            self._store(first, self._value(statement.parts[1]))
        elif (first.kind, first.text) == ("name", "define_constants"):
            for constants in INDEX_FUNCTIONS.values():
                self.variables |= {name: values.scalar(number) for name, number in constants.items()}
        elif (first.kind, first.text) == ("name", "return"):
            return False
        else:
            name = (first.parts[0] if first.kind == "index" else first).text
            raise MeaningError(f"cannot understand the statement '{name[:30]}'; only assignments are supported")
        return True

    def _name_columns(self, targets: Node, source: Node) -> None:
        function = source.parts[0] if source.kind == "index" and len(source.parts) == 1 else source
        numbers = INDEX_FUNCTIONS.get(function.text, {}).values() if function.kind == "name" else ()
        names = [name for row in targets.parts for name in row.parts]
        if not 0 < len(names) <= len(numbers) or any(name.kind != "name" for name in names):
            raise MeaningError(f"a list of names can only be assigned from {', '.join(INDEX_FUNCTIONS)}")
        self.variables |= {name.text: values.scalar(n) for name, n in zip(names, numbers, strict=False)}

    def _store(self, target: Node, value: Value) -> None:
        if target.kind == "name":
            self.variables[target.text] = value
        elif target.kind == "field":
            owner = self._structure(target.parts[0])
            self._store(target.parts[0], {**owner, target.text: value})
        elif target.kind == "index" and isinstance(value, Matrix):
            matrix = self._matrix(target.parts[0])
            self._store(target.parts[0], values.assign(matrix, self._subscripts(matrix, target.parts[1:]), value))
        else:
            raise MeaningError("cannot assign to this")

    def _structure(self, node: Node) -> dict[str, Any]:
        """The structure that `node` names, which is empty if it is not yet defined."""
        if node.kind not in ("name", "field"):
            raise MeaningError("cannot assign to this")
        found = (self.variables if node.kind == "name" else self._structure(node.parts[0])).get(node.text, {})
        if not isinstance(found, dict):
            raise MeaningError(f"'{node.text}' is not a structure")
        self._spend(len(found) * 10)
        return found

    def _matrix(self, node: Node) -> Matrix:
        matrix = _as_matrix(self._value(node))
        self._spend(matrix.values.size)
        return matrix

    def _spend(self, cells: int) -> None:
        self._work_cells += cells
        if self._work_cells > WORK_CELLS:
            raise MeaningError(f"the statements compute more than {WORK_CELLS:,} cells, which is the limit")

    def _value(self, node: Node) -> Value:
        match node.kind:
            case "number":
                return values.scalar(float(node.text.lower().replace("d", "e")))
            case "string":
                return node.text
            case "name":
                return self._named(node.text)
            case "group":
                return self._value(node.parts[0])
            case "field":
                owner = self._value(node.parts[0])
                if not isinstance(owner, dict) or node.text not in owner:
                    raise MeaningError(f"the field '{node.text}' is not defined")
                return owner[node.text]
            case "index":
                return self._indexed(node.parts[0], node.parts[1:])
            case "transpose":
                value = self._value(node.parts[0])
                return value if isinstance(value, list) else Matrix(_as_matrix(value).values.T)
            case "sign":
                operand = self._matrix(node.parts[0]).values.astype(float)
                return Matrix(operand if node.text == "+" else -operand if node.text == "-" else operand == 0)
            case "chain":
                return self._chain(node)
            case "matrix":
                return self._table(node)
            case "cells":
                return [cell for row in node.parts for cell in row.text.split() or map(self._value, row.parts)]
        raise MeaningError("':' alone is only a subscript of a matrix")

    def _named(self, name: str) -> Value:
        if name == "end" and self._ends:
            return values.scalar(self._ends[-1])
        if name in self.variables:
            return self.variables[name]
        if name in values.CONSTANTS:
            return values.scalar(values.CONSTANTS[name])
        raise MeaningError(f"'{name[:30]}' is not defined")

    def _indexed(self, owner: Node, arguments: Sequence[Node]) -> Matrix:
        if owner.kind == "name" and owner.text not in self.variables:
            if any(argument.kind == "string" for argument in arguments):
                raise MeaningError(f"the function '{owner.text[:30]}' is not supported")
            result = values.call(owner.text, [self._matrix(argument) for argument in arguments])
        else:
            matrix = _as_matrix(self._value(owner))
            result = values.select(matrix, self._subscripts(matrix, arguments))
        self._spend(result.values.size)
        return result

    def _subscripts(self, matrix: Matrix, arguments: Sequence[Node]) -> list[Matrix | None]:
        subscripts = []
        for axis, argument in enumerate(arguments):
            self._ends.append(matrix.values.shape[axis] if len(arguments) == 2 else matrix.values.size)
            subscripts.append(None if argument.kind == "all" else self._matrix(argument))
            self._ends.pop()
        return subscripts

    def _chain(self, node: Node) -> Matrix:
        operators, operands = node.text.split(), [self._matrix(part) for part in node.parts]
        result = values.span(operands) if operators[0] == ":" else operands[0]
        for operator, operand in zip(operators, operands[1:], strict=True):
            result = result if operator == ":" else values.combine(operator, result, operand)
            self._spend(result.values.size)
        return result

    def _table(self, node: Node) -> Matrix:
        blocks: list[Any] = []
        lines: list[int] = []
        cell_count = 0
        for row in node.parts:
            self._line = row.line
            block = np.array(row.text.split(), dtype=float, ndmin=2) if row.text else self._side_by_side(row)
            values.check_size(cell_count := cell_count + block.size)
            if block.size:
                blocks.append(block)
                lines += [row.line] * len(block)
            if len(lines) > limits.ROWS or block.shape[1] > limits.ROWS:
                raise MeaningError(f"more than {limits.ROWS:,} rows or columns, which is the limit")
        widths = Counter(block.shape[1] for block in blocks)
        if len(widths) > 1:
            usual = widths.most_common(1)[0][0]
            odd = next(index for index, block in enumerate(blocks) if block.shape[1] != usual)
            self._line = lines[sum(map(len, blocks[:odd]))]
            raise MeaningError(f"this row has {blocks[odd].shape[1]} values, but the others have {usual}")
        self._line = node.line
        return Matrix(np.vstack(blocks) if blocks else np.zeros((0, 0)), lines)

    def _side_by_side(self, row: Node) -> Any:
        parts = [matrix.values for matrix in map(self._matrix, row.parts) if matrix.values.size]
        if len({len(part) for part in parts}) > 1:
            raise MeaningError("the parts of this row differ in height")
        return np.hstack(parts) if parts else np.zeros((0, 0))


def _as_matrix(value: Value) -> Matrix:
    if not isinstance(value, Matrix):
        raise MeaningError("a number or a matrix is needed here")
    return value
