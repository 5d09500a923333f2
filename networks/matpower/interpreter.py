"""Carry out a case file's statements on our own values. Nothing in the file is ever executed."""

from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from networks.errors import Fault, InputError
from networks.matpower import values
from networks.matpower.columns import INDEX_FUNCTIONS
from networks.matpower.syntax import CLEARING_COMMANDS, IDLE_COMMANDS, Node, Parser, assigned_names
from networks.matpower.values import Matrix, MeaningError
from networks.tables import limits

# A matrix, a text, a list of cells, or a structure of these.
Value = Matrix | str | list[Any] | dict[str, Any]
# Cells that a whole file may compute, which bounds both its time and its memory.
WORK_CELLS = 10 * limits.MATRIX_CELLS
# A file of version 1 returns these as separate matrices. The columns that we read are as in version 2.
VERSION_1_FIELDS = ("baseMVA", "bus", "gen", "branch")
# A script may go on to study its case. These leave the case as it is, and their results are never worked out.
STUDY_FUNCTIONS = ("mpoption", "runpf", "rundcpf", "runopf", "rundcopf", "runuopf", "runcpf", "tic", "toc", "figure")


def evaluate_case(text: str, label: str) -> dict[str, Any]:
    """The fields of the structure that the file returns."""
    returned, statements = Parser(text, label).program()
    if returned == ["chgtab"]:
        raise InputError(Fault("this is a table of changes to a case, not a case", label, 1))
    interpreter = Interpreter(label)
    with np.errstate(all="ignore"):
        interpreter.run(statements)
    variables = interpreter.variables
    if set(VERSION_1_FIELDS) <= set(returned):
        return {name: variables[name] for name in returned if name in variables}
    name = returned[0] if returned else _case_name_in_script(variables)
    if not isinstance(variables.get(name), dict):
        raise InputError(Fault(f"this is not a MATPOWER case: it leaves no structure '{name}'", label, 1))
    return variables[name]


def _case_name_in_script(variables: dict[str, Any]) -> str:
    cases = [name for name, value in variables.items() if isinstance(value, dict) and "bus" in value]
    return cases[0] if len(cases) == 1 else "mpc"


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
        if statement.kind == "if":
            condition, then, otherwise = statement.parts
            flags = self._matrix(condition).values
            chosen = then if flags.size and flags.all() else otherwise
            return self.run(chosen.parts)
        if statement.kind == "assign":
            self._assign(*statement.parts)
            return True
        (command,) = statement.parts
        if command.kind == "name" and command.text == "return":
            return False
        self._command(command)
        return True

    def _assign(self, target: Node, source: Node) -> None:
        function, _ = _as_call(source)
        is_study = function in STUDY_FUNCTIONS and function not in self.variables
        if is_study and target.kind in ("name", "matrix"):
            for name in assigned_names(target):
                if isinstance(self.variables.pop(name, None), dict):
                    raise MeaningError(f"'{function}' is never run, so its result cannot take the place of '{name}'")
        elif target.kind == "matrix":
            self._name_columns(target, function)
        else:
            self._store(target, self._value(source))

    def _command(self, command: Node) -> None:
        name, arguments = _as_call(command)
        if name == "define_constants":
            for constants in INDEX_FUNCTIONS.values():
                self.variables |= {column: values.scalar(number) for column, number in constants.items()}
        elif name in CLEARING_COMMANDS:
            self._clear([argument.text for argument in arguments])
        elif name not in (*IDLE_COMMANDS, *STUDY_FUNCTIONS) and _root_name(command) not in self.variables:
            raise MeaningError(
                f"cannot understand the statement '{_root_name(command)[:30]}', which may change the case"
            )

    def _clear(self, words: list[str]) -> None:
        if words in ([], ["all"], ["-all"], ["variables"]):
            self.variables.clear()
            return
        if self.variables and any(word.startswith("-") for word in words):
            raise MeaningError("options of 'clear' are not supported once a variable is defined")
        self._spend(len(self.variables) * len(words) * 10)
        for name in list(self.variables):
            if any(fnmatchcase(name, word) for word in words):
                del self.variables[name]

    def _name_columns(self, targets: Node, function: str) -> None:
        numbers = INDEX_FUNCTIONS.get(function, {}).values()
        names = [name for row in targets.parts for name in row.parts]
        if not 0 < len(names) <= len(numbers) or any(name.kind != "name" for name in names):
            raise MeaningError(f"a list of names can only be assigned from {', '.join(INDEX_FUNCTIONS)}")
        for name, number in zip(names, numbers, strict=False):
            self.variables[name.text] = values.scalar(number)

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
        owner = self.variables if node.kind == "name" else self._structure(node.parts[0])
        found = owner.get(node.text, {})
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
                return values.signed(node.text, self._matrix(node.parts[0]))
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
        operators = node.text.split()
        operands = [self._matrix(part) for part in node.parts]
        if operators[0] == ":":
            numbers = values.span(operands)
            self._spend(numbers.values.size)
            return numbers
        result = operands[0]
        for operator, operand in zip(operators, operands[1:], strict=True):
            result = values.combine(operator, result, operand)
            self._spend(result.values.size)
        return result

    def _table(self, node: Node) -> Matrix:
        blocks: list[Any] = []
        lines: list[int] = []
        cell_count = 0
        for row in node.parts:
            self._line = row.line
            block = np.array(row.text.split(), dtype=float, ndmin=2) if row.text else self._side_by_side(row)
            cell_count += block.size
            values.check_size(cell_count)
            if block.size:
                blocks.append(block)
                lines += [row.line] * len(block)
            if len(lines) > limits.MATRIX_ROWS or block.shape[1] > limits.MATRIX_ROWS:
                raise MeaningError(f"more than {limits.MATRIX_ROWS:,} rows or columns, which is the limit")
        widths = Counter(block.shape[1] for block in blocks)
        if len(widths) > 1:
            usual = max(widths, key=lambda width: widths[width])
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


def _as_call(node: Node) -> tuple[str, Sequence[Node]]:
    """The function's name and its arguments. The name is empty if the node cannot be a call."""
    if node.kind == "name":
        return node.text, ()
    if node.kind == "index" and node.parts[0].kind == "name":
        function, *arguments = node.parts
        return function.text, arguments
    return "", ()


def _root_name(node: Node) -> str:
    """`mpc` in mpc.bus(1, :)."""
    while node.kind in ("index", "field", "transpose"):
        node = node.parts[0]
    return node.text


def _as_matrix(value: Value) -> Matrix:
    if not isinstance(value, Matrix):
        raise MeaningError("a number or a matrix is needed here")
    return value
