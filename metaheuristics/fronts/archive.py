"""A problem with several objectives, and the evaluator that keeps its front."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from metaheuristics.fronts.ranking import non_dominated, thinned
from metaheuristics.search import Evaluator, Floats, Improvement, Problem, Scores, Stop

DEFAULT_POINTS = 100
# How often in a run its front is measured.
MEASUREMENTS = 40
# Stands for an objective that is NaN or infinite, which would spoil the ranking.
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

    # `vectors` needs its whole batch in one call.
    most_coordinates_at_once = np.inf

    def __init__(self, problem: FrontProblem, budget: int, stop: Stop | None) -> None:
        super().__init__(replace(problem, objective=self._record), budget, stop)
        self._problem = problem
        self.front_points = np.empty((0, len(problem.lower)))
        self.front = np.empty((0, 0))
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
        is_undefined = ~np.isfinite(values.sum(axis=1))
        values = np.where(is_undefined[:, None], UNDEFINED, values)
        violation = np.where(is_undefined, UNDEFINED, violation)
        self._latest = Scores(values, violation)
        is_feasible = violation == 0
        self._archive(points[is_feasible], values[is_feasible])

        spent = self.spent + len(points)
        is_due = spent * MEASUREMENTS // self.budget > self.spent * MEASUREMENTS // self.budget
        if self._problem.measure and len(self.front) and is_due:
            self.measured.append(Improvement(spent, self._problem.measure(self.front), 0.0))
        return Scores(values[:, 0], violation)

    def _archive(self, points: Floats, values: Floats) -> None:
        all_points = np.vstack([self.front_points, points])
        all_values = np.vstack([self.front.reshape(-1, values.shape[1]), values])
        kept = non_dominated(all_values)
        kept = kept[thinned(all_values[kept], self._problem.points)]
        self.front = all_values[kept]
        self.front_points = all_points[kept]
