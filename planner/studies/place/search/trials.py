"""Counted evaluations of plans given as sites and sizes, for greedy placement, local search and polish."""

from typing import NamedTuple

import numpy as np

from metaheuristics import search
from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.searching import milestones, stop_when
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.search.evaluation import Evaluated, PlanEvaluator

# Voltages held at once, which bounds both the memory and the time between looks at the clock.
BATCH_VOLTAGES = 200_000
ROUNDING = 1e-12
# In a plan's merit, a limit broken by 0.01 weighs as much as a tenth of the base loss.
VIOLATION_WEIGHT = 10.0


class Trial(NamedTuple):
    """Sized sites, some perhaps at zero. Trials sort from best to worst."""

    fitness: float
    sites: tuple[int, ...]
    sizes: tuple[float, ...]


class Trials:
    """A point that may not be built, such as a size between steps, is evaluated but is never the best."""

    def __init__(self, problem: Problem, budget: int, clock: Clock, activity: str) -> None:
        self.problem = problem
        self.evaluate_plans = PlanEvaluator(problem)
        self._count, self._max_size, self._max_total = problem.count, problem.max_size, problem.max_total
        upper = np.repeat([len(problem.grid.buses), problem.max_size], self._count)
        self.counter = search.Evaluator(
            search.Problem(self._score, 0 * upper, upper), budget, stop_when(clock, activity, problem.grid.base_kva)
        )

    def __call__(self, sites: Indices, sizes: Floats, *, with_margins: bool = False) -> Evaluated:
        """Rows may hold fewer units than the problem allows. Raises search.Finished at the budget or the time."""
        points = np.zeros((len(sizes), 2 * self._count))
        points[:, : sizes.shape[1]], points[:, self._count : self._count + sizes.shape[1]] = sites, sizes
        parts, batch = [], max(BATCH_VOLTAGES // self.problem.voltages_in_a_plan, 1)
        for first in range(0, len(points), batch):
            self.counter(points[first : first + batch])
            parts.append(
                self._latest if with_margins else self._latest._replace(margins=np.empty(0), peaks=np.empty(0))
            )
        return parts[0] if len(parts) == 1 else Evaluated(*map(np.concatenate, zip(*parts, strict=True)))

    def merit(self, sites: Indices, sizes: Floats) -> Floats:
        """The scaled cost plus a penalty on broken limits, by which to choose a start. Lower is better."""
        evaluated = self(sites, sizes)
        extra_cost = (evaluated.cost - self.problem.cost_of_nothing) / self.problem.cost_scale
        return np.where(np.isnan(extra_cost), np.inf, extra_cost + VIOLATION_WEIGHT * evaluated.violation)

    def best_of(self, sites: Indices, sizes: Floats) -> Trial:
        """The best of some plans that may all be built."""
        fitness = search.Scores(*self(sites, sizes)[:2]).fitness
        best = int(fitness.argmin())
        return Trial(
            float(fitness[best]), tuple(np.broadcast_to(sites, sizes.shape)[best].tolist()), tuple(sizes[best].tolist())
        )

    def _score(self, points: Floats) -> search.Scores:
        sites, sizes = points[:, : self._count].astype(np.int64), points[:, self._count :]
        self._latest = self.evaluate_plans(sites, sizes)
        unbuildable = ((sizes < 0) | (sizes > self._max_size + ROUNDING)).any(axis=1)
        unbuildable |= sizes.sum(axis=1) > self._max_total + ROUNDING
        if step := self.problem.step:
            unbuildable |= (np.abs(sizes - np.rint(sizes / step) * step) > ROUNDING).any(axis=1)
        return search.Scores(self._latest.cost, np.where(unbuildable, np.inf, self._latest.violation))

    def answer(self) -> Answer[Plan]:
        point = self.counter.best_point
        found = point is not None and np.isfinite(self.counter.best_fitness)
        plan = Plan.of(point[: self._count], point[self._count :]) if found and point is not None else None
        return Answer(plan=plan, evaluations=self.counter.spent, history=milestones(self.counter))
