"""Compiling the few steps in which numpy's cost for each call outweighs the work."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Step = TypeVar("Step", bound=Callable[..., Any])


def compiled(step: Step) -> Step:
    """`networks` has its own, since neither package may import the other."""
    try:
        return cast(Step, numba.njit(cache=True)(step))
    except RuntimeError:  # no folder is writable, so compile in every run
        return cast(Step, numba.njit(step))
