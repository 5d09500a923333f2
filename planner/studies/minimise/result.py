"""The result of one run on a function."""

from dataclasses import dataclass

from planner.framework.results import Result


@dataclass(frozen=True, kw_only=True, eq=False)
class MinimiseResult(Result):
    """The best `point` that was found, and the function's value there."""

    point: list[float]
    objective: float
    evaluations: int
