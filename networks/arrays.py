"""Names for the array types, and the one way in which hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[Any]  # numpy's stubs cannot tell that a real array times 1j is complex
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and keep the machine code on disk. Division by zero gives infinity, as in numpy."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """For a step that makes no array, where counting references to its arguments would cost more than its work."""
    return _compile(function, forceinline=True, _nrt=False)


def _compile(function: Function, **options: Any) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:  # no folder is writable, so compile in every run
        return cast(Function, numba.njit(error_model="numpy", **options)(function))
