"""A problem with several objectives, and the evaluator that keeps its front."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metaheuristics.fronts.ranking import non_dominated, thinned
from metaheuristics.search import Evaluator, Floats, Improvement, Problem, Scores, Stop

DEFAULT_POINTS = 100
MEASUREMENTS = 40
UNDEFINED = 1e50


@dataclass(frozen=True)
class FrontProblem(Problem):
    """The cost of each point is a row of objectives. With `measure`, a run's history is that of its front."""

    points: int = DEFAULT_POINTS
    measure: Callable[[Floats], float] | None = None

    def evaluator(self, budget: int, stop: Stop | None) -> "FrontEvaluator":
        return FrontEvaluator(self, budget, stop)


class FrontEvaluator(Evaluator):
    """Every feasible point is offered to the archive, whichever algorithm asked for it."""

    def __init__(self, problem: FrontProblem, budget: int, stop: Stop | None) -> None:
        super().__init__(replace(problem, objective=self._record), budget, stop)
        self._problem = problem
        self.front_points, self.front = np.empty((0, len(problem.lower))), np.empty((0, 0))
        self.measured: list[Improvement] = []

    def vectors(self, points: Floats) -> Scores:
        """The objectives and the violations of points given in coordinates that run from -1 to 1."""
        self.scaled(points)
        return self._latest

    def archived(self) -> Floats:
        """The front's points in those coordinates."""
        return (self.front_points[:, self._free] - self._centre) / self._half_width

    def _record(self, points: Floats) -> Scores:
        values, violation = self._problem.objective(points)
        undefined = ~np.isfinite(values.sum(axis=1))
        values, violation = np.where(undefined[:, None], UNDEFINED, values), np.where(undefined, UNDEFINED, violation)
        self._latest, feasible = Scores(values, violation), violation == 0
        front = np.vstack([self.front.reshape(-1, values.shape[1]), values[feasible]])
        kept = non_dominated(front)
        kept = kept[thinned(front[kept], self._problem.points)]
        self.front, self.front_points = front[kept], np.vstack([self.front_points, points[feasible]])[kept]
        spent = self.spent + len(points)
        is_due = spent * MEASUREMENTS // self.budget > self.spent * MEASUREMENTS // self.budget
        if self._problem.measure and len(kept) and is_due:
            self.measured.append(Improvement(spent, self._problem.measure(self.front), 0.0))
        return Scores(values[:, 0], violation)
