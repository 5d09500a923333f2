"""MATLAB's arithmetic and indexing on matrices, for the operations that case files use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from networks.tables import limits


class MeaningError(ValueError):
    """A statement is well formed but cannot be carried out."""


@dataclass(frozen=True)
class Matrix:
    """Always two-dimensional, of floats or booleans. `lines` says where a table's rows were written."""

    values: NDArray[Any]
    lines: Sequence[int] = ()


ELEMENTWISE: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    **dict.fromkeys(("*", ".*"), np.multiply),
    **dict.fromkeys(("/", "./"), np.divide),
    **dict.fromkeys(("^", ".^"), np.power),
    **dict.fromkeys(("&", "&&"), np.logical_and),
    **dict.fromkeys(("|", "||"), np.logical_or),
    **dict.fromkeys(("~=", "!="), np.not_equal),
    "==": np.equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "sin", "cos", "tan", "exp", "log", "abs", "isinf", "isnan")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
}
CONSTANTS = {"pi": np.pi, "Inf": np.inf, "inf": np.inf, "NaN": np.nan, "nan": np.nan, "true": True, "false": False}


def scalar(value: float) -> Matrix:
    return Matrix(np.array([[value]], dtype=bool if isinstance(value, bool) else float))


def single(matrix: Matrix) -> float:
    if matrix.values.size != 1:
        raise MeaningError("a single number is needed here")
    return float(matrix.values[0, 0])


def signed(sign: str, operand: Matrix) -> Matrix:
    numbers = operand.values.astype(float)
    if sign == "+":
        return Matrix(numbers)
    if sign == "-":
        return Matrix(-numbers)
    return Matrix(numbers == 0)


def combine(operator: str, left: Matrix, right: Matrix) -> Matrix:
    first = left.values.astype(float)
    second = right.values.astype(float)
    has_scalar = 1 in (first.size, second.size)
    is_elementwise = {"*": has_scalar, "/": second.size == 1, "^": first.size == second.size == 1}
    if not is_elementwise.get(operator, True):
        raise MeaningError(f"'{operator}' between matrices is not supported; for each element, write '.{operator}'")
    if first.shape != second.shape and not has_scalar:
        raise MeaningError(f"the two sides of '{operator}' differ in size")
    return Matrix(ELEMENTWISE[operator](first, second))


def span(bounds: Sequence[Matrix]) -> Matrix:
    if len(bounds) > 3:
        raise MeaningError("a range has at most three parts")
    first, last = single(bounds[0]), single(bounds[-1])
    step = single(bounds[1]) if len(bounds) == 3 else 1.0
    count = np.floor((last - first) / step + 1e-10) + 1 if step else 0
    if not count <= limits.MATRIX_ROWS:
        raise MeaningError(f"a range of more than {limits.MATRIX_ROWS:,} numbers is past the limit")
    return Matrix(first + step * np.arange(max(count, 0))[None, :])


def call(name: str, arguments: Sequence[Matrix]) -> Matrix:
    values = [argument.values for argument in arguments]
    if name in FUNCTIONS and len(values) == 1:
        return Matrix(FUNCTIONS[name](values[0].astype(float)))
    if name == "find" and len(values) == 1:
        found = np.flatnonzero(values[0].T) + 1.0
        return Matrix(found[None, :] if len(values[0]) == 1 else found[:, None])
    if name == "size" and len(values) == 2 and single(arguments[1]) in (1, 2):
        return scalar(values[0].shape[int(single(arguments[1])) - 1])
    if name in ("zeros", "ones") and len(values) == 2:
        rows, columns = map(single, arguments)
        if all(0 <= size <= limits.MATRIX_CELLS and size.is_integer() for size in (rows, columns)):
            check_size(rows * columns)
            return Matrix(np.full((int(rows), int(columns)), float(name == "ones")))
    raise MeaningError(f"'{name}' is not a known variable, nor a function supported with these arguments")


def check_size(cell_count: float) -> None:
    if cell_count > limits.MATRIX_CELLS:
        raise MeaningError(f"more than {limits.MATRIX_CELLS:,} cells in one matrix, which is the limit")


def select(matrix: Matrix, subscripts: Sequence[Matrix | None]) -> Matrix:
    rows, columns = _positions(matrix, subscripts)
    return Matrix(matrix.values[np.ix_(rows, columns)])


def assign(matrix: Matrix, subscripts: Sequence[Matrix | None], value: Matrix) -> Matrix:
    rows, columns = _positions(matrix, subscripts)
    if value.values.shape == (0, 0) and len(subscripts) == 2 and subscripts[1] is None:
        lines = np.delete(matrix.lines, rows).tolist() if matrix.lines else ()
        return Matrix(np.delete(matrix.values, rows, axis=0), lines)
    shape = (len(rows), len(columns))
    new = value.values
    if 1 in shape and 1 in new.shape and new.size == shape[0] * shape[1]:
        new = new.reshape(shape)
    if new.size != 1 and new.shape != shape:
        raise MeaningError("the two sides of '=' differ in size")
    values = matrix.values.astype(np.result_type(matrix.values, new))
    values[np.ix_(rows, columns)] = new
    return replace(matrix, values=values)


def _positions(matrix: Matrix, subscripts: Sequence[Matrix | None]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Rows and columns, counted from 0. None stands for ':'."""
    row_count, column_count = matrix.values.shape
    if len(subscripts) == 1 and column_count == 1:
        subscripts = [subscripts[0], None]
    elif len(subscripts) == 1 and row_count == 1 and subscripts[0] is not None:
        subscripts = [None, subscripts[0]]
    if len(subscripts) != 2:
        raise MeaningError("give a matrix a row and a column subscript")
    rows, columns = _axis(subscripts[0], row_count), _axis(subscripts[1], column_count)
    check_size(len(rows) * len(columns))
    return rows, columns


def _axis(subscript: Matrix | None, length: int) -> NDArray[Any]:
    if subscript is None:
        return np.arange(length)
    values = subscript.values.T.ravel()
    numbers = np.flatnonzero(values) + 1 if values.dtype == bool else values
    if not np.all((numbers >= 1) & (numbers <= length) & (numbers == np.floor(numbers))):
        raise MeaningError(f"a subscript is not a whole number from 1 to {length}")
    return numbers.astype(int) - 1
