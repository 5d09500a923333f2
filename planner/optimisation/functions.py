"""The check on a function that a user gives to be minimised."""

import numpy as np

from metaheuristics.functions.function import Function
from planner.framework.checks import InputChecks


def check_function(function: object, checks: InputChecks) -> None:
    if not isinstance(function, Function):
        checks.fault(f"expected a suite's name or a planner.Function, not {type(function).__name__}")
    elif not _has_sound_box(function):
        checks.fault("lower and upper must be finite, of one length, and in that order", function.name)


def _has_sound_box(function: Function) -> bool:
    lower = np.array(function.lower, dtype=float)
    upper = np.array(function.upper, dtype=float)
    if lower.ndim != 1 or lower.shape != upper.shape or lower.size == 0:
        return False
    return bool(np.all(np.isfinite(upper - lower) & (lower <= upper)))
