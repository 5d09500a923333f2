"""A test problem: a function on a box, with its least value if that is known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from metaheuristics.search import Evaluator, Floats, Problem, Scores


@dataclass(frozen=True, eq=False)
class Function:
    """`objective` takes one point or, if `vectorised`, a batch with one point in each row. NaN counts as the worst."""

    objective: Callable[[Floats], object]
    lower: Sequence[float] | Floats
    upper: Sequence[float] | Floats
    name: str = "objective"
    optimum: float | None = None
    vectorised: bool = False

    def _problem(self, evaluations: int, rng: np.random.Generator) -> Problem:
        return box_problem(self._values, self)

    def _values(self, points: Floats) -> Floats:
        points = points.copy()  # a user's function may change its argument
        values = self.objective(points) if self.vectorised else [self.objective(point) for point in points]
        return np.asarray(values, dtype=float).reshape(len(points))

    def _result(self, problem: Problem, run: Evaluator) -> float:
        return run.best_fitness


def box_problem(values: Callable[[Floats], Floats], box: Function) -> Problem:
    return Problem(
        lambda points: Scores(values(points), np.zeros(len(points))),
        np.array(box.lower, dtype=float),
        np.array(box.upper, dtype=float),
    )


@dataclass(frozen=True, eq=False)
class NoisyFunction(Function):
    """A uniform number from 0 to 1 is added to every value."""

    def _problem(self, evaluations: int, rng: np.random.Generator) -> Problem:
        return box_problem(lambda points: self._values(points) + rng.random(len(points)), self)


def problem_for_run(function: Function, evaluations: int, rng: np.random.Generator) -> Problem:
    """A fresh problem for one run. `rng` is for any noise."""
    return function._problem(evaluations, rng)


def result_of_run(function: Function, problem: Problem, run: Evaluator) -> float:
    """The figure by which a run on that problem is judged."""
    return function._result(problem, run)
