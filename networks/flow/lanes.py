"""Eight numbers that compiled code keeps in vector registers and treats as one.

Left to itself, the compiler vectorises each short loop alone and passes every value between them through memory.
Each lane runs the same instructions, so a plan's result does not depend on its neighbours.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import lower_builtin, models, register_model, type_callable

from networks.arrays import COMPILER_IS_OFF, Floats, compiled

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BYTES_IN_A_NUMBER = 8


def intrinsic(in_python: Callable[..., Any]) -> Callable[[Any], Callable[..., Any]]:
    """Callers leave out the first argument, which is numba's own.

    With NUMBA_DISABLE_JIT=1, `in_python` runs instead, and the lanes are a numpy array.
    """
    return lambda definition: in_python if COMPILER_IS_OFF else numba_intrinsic(definition)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [row])


def _is_rows(array: Any) -> bool:
    return array == types.float64[:, ::1]


def _vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A plain number stands in every lane."""
    if kind == _LANES:
        return value
    number = context.cast(builder, value, kind, types.float64)
    undefined = _VECTOR(ir.Undefined)
    first = builder.insert_element(undefined, number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, undefined, ir.VectorType(ir.IntType(32), LANES)(None))


def _vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    return [_vector(context, builder, value, kind) for value, kind in zip(arguments, signature.args, strict=True)]


@compiled
def empty_rows(count: int) -> Floats:
    """An array that is LANES wide, with each row on one cache line. A row across two costs two loads."""
    numbers = np.empty((count + 1) * LANES)
    spare = -(np.int64(numbers.ctypes.data) // _BYTES_IN_A_NUMBER) % LANES
    return numbers[spare : spare + count * LANES].reshape(count, LANES)


@intrinsic(in_python=lambda array, row: array[row].copy())
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of an array that is LANES wide. The row is not checked against the array's length."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=_BYTES_IN_A_NUMBER)

    return (_LANES(array, row), generate) if _is_rows(array) else None


@intrinsic(in_python=operator.setitem)
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = _vector(context, builder, arguments[2], value)
        builder.store(vector, _address(context, builder, signature, arguments), align=_BYTES_IN_A_NUMBER)

    return (types.void(array, row, value), generate) if _is_rows(array) else None


@intrinsic(in_python=lambda left, right, then, otherwise: np.where(left > right, then, otherwise))
def where_greater(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """In each lane, `then if left > right else otherwise`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, second, *choices = _vectors(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered(">", first, second), *choices)

    return _LANES(left, right, then, otherwise), generate


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    @type_callable(symbol)
    def type_it(_: Any) -> Any:
        return lambda left, right: _LANES if _LANES in (left, right) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = _vectors(context, builder, signature, arguments)
        # The flag lets a product and a sum become one instruction.
        return getattr(builder, instruction)(*vectors, flags=["contract"])

    for operands in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(symbol, *operands)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
