"""Compiling the few steps in which numpy's cost for each call outweighs the work."""

import tempfile
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

TEMPORARY_NAMES_TO_TRY = 20
Step = TypeVar("Step", bound=Callable[..., Any])


def compiled(step: Step) -> Step:
    """`networks` has its own, since neither package may import the other.

    numba's cache watches only the step's own file, so a step may use nothing from our other files. A test checks that.
    """
    # numba tries each folder with a temporary file. Where Windows forbids that, Python tries two billion names.
    usual_tries = tempfile.TMP_MAX
    tempfile.TMP_MAX = TEMPORARY_NAMES_TO_TRY  # type: ignore[misc]
    try:
        return cast(Step, numba.njit(cache=True)(step))
    except RuntimeError:  # no folder is writable, so compile in every run
        return cast(Step, numba.njit(step))
    finally:
        tempfile.TMP_MAX = usual_tries  # type: ignore[misc]
