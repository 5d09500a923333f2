"""Counted evaluations of plans given as sites and sizes, for greedy placement, local search and polish."""

from typing import NamedTuple

import numpy as np

from metaheuristics import search
from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import milestones, stop_when
from planner.studies.place.problem.definition import Problem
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
        self._count = problem.count
        self._max_size = problem.max_size
        self._max_total = problem.max_total
        self._plans_in_a_batch = max(BATCH_VOLTAGES // problem.voltages_in_a_plan, 1)
        # The counter sees a plan as one point: its sites, and then its sizes.
        upper = np.repeat([len(problem.layout.buses), problem.max_size], self._count)
        box = search.Problem(self._score, np.zeros_like(upper), upper)
        self.counter = search.Evaluator(box, budget, stop_when(clock, activity, problem.layout.base_kva))

    def __call__(self, sites: Indices, sizes: Floats, *, with_margins: bool = False) -> Evaluated:
        """Rows may hold fewer units than the problem allows. Raises search.Finished at the budget or the time."""
        plan_count, unit_count = sizes.shape
        points = np.zeros((plan_count, 2 * self._count))
        points[:, :unit_count] = sites
        points[:, self._count : self._count + unit_count] = sizes
        parts = []
        for first in range(0, plan_count, self._plans_in_a_batch):
            self.counter(points[first : first + self._plans_in_a_batch])
            part = self._latest
            if not with_margins:  # they would fill the memory on a large network
                part = part._replace(margins=np.empty(0), peaks=np.empty(0))
            parts.append(part)
        if len(parts) == 1:
            return parts[0]
        return Evaluated(*map(np.concatenate, zip(*parts, strict=True)))

    def merit(self, sites: Indices, sizes: Floats) -> Floats:
        """The scaled cost plus a penalty on broken limits, by which to choose a start. Lower is better."""
        evaluated = self(sites, sizes)
        extra_cost = (evaluated.cost - self.problem.cost_of_nothing) / self.problem.cost_scale
        return np.where(np.isnan(extra_cost), np.inf, extra_cost + VIOLATION_WEIGHT * evaluated.violation)

    def best_of(self, sites: Indices, sizes: Floats) -> Trial:
        """The best of some sizings of the same sites, all of which may be built."""
        fitness = self(sites, sizes).scores.fitness
        best = int(fitness.argmin())
        return Trial(float(fitness[best]), tuple(sites.tolist()), tuple(sizes[best].tolist()))

    def answer(self) -> Answer[Plan]:
        point, plan = self.counter.best_point, None
        if point is not None and np.isfinite(self.counter.best_fitness):
            plan = self.problem.plan(point[: self._count], point[self._count :])
        return Answer(plan=plan, evaluations=self.counter.spent, history=milestones(self.counter))

    def _score(self, points: Floats) -> search.Scores:
        sites = points[:, : self._count].astype(np.int64)
        sizes = points[:, self._count :]
        self._latest = self.evaluate_plans(sites, sizes)
        is_unbuildable = ((sizes < 0) | (sizes > self._max_size + ROUNDING)).any(axis=1)
        is_unbuildable |= sizes.sum(axis=1) > self._max_total + ROUNDING
        step = self.problem.step
        if step:
            is_unbuildable |= (np.abs(sizes - np.rint(sizes / step) * step) > ROUNDING).any(axis=1)
        return search.Scores(self._latest.cost, np.where(is_unbuildable, np.inf, self._latest.violation))
