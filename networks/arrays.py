"""Names for the array types, and the one way in which hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from networks.code_cache import keep_on_disk
from networks.compiler import IS_NUMBA_TESTED, Kernel

Floats = NDArray[np.float64]
Complexes = NDArray[Any]  # numpy's stubs cannot tell that a real array times 1j is complex
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

# The environment variable NUMBA_DISABLE_JIT=1 sets it, for debugging.
COMPILER_IS_OFF = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]

_COMMON_OPTIONS: dict[str, Any] = {"nopython": True, "error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and keep the machine code on disk. Division by zero gives infinity, as in numpy."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """For a step that makes no array, where counting references to its arguments would cost more than its work."""
    return _compile(function, forceinline=True, _nrt=False)


def nested(function: Function) -> Function:
    """For a step that makes no array and is too long to inline. It counts no references to its arguments."""
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: Any) -> Function:
    if COMPILER_IS_OFF:
        return cast(Function, np.errstate(all="ignore")(function))
    options = _COMMON_OPTIONS | options
    kernel = Kernel(function, targetoptions=options) if IS_NUMBA_TESTED else numba.jit(**options)(function)
    keep_on_disk(kernel)
    return cast(Function, kernel)
