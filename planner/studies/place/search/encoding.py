"""A plan as a point in a box, so that any algorithm can search for one."""

import numpy as np

from metaheuristics import search
from networks.arrays import Floats, Indices, compiled
from planner.operation.plans import Plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.evaluation import PlanEvaluator


class Encoding:
    """A point holds each unit's size and then, where there is a choice, each unit's site.

    Repair makes every point a plan that may be built: distinct sites, whole steps, and a total within the cap.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._evaluate = PlanEvaluator(problem)
        self.scale = problem.layout.base_kva
        # Neighbouring coordinates are then neighbouring buses.
        candidates = problem.candidates[np.argsort(problem.model.bus_order[problem.candidates])]
        self._candidates = candidates
        self._count = problem.count
        self._max_total = problem.max_total
        upper = [problem.max_size] * problem.count
        if problem.has_choice_of_sites:
            upper += [float(len(candidates))] * problem.count
        self.search_problem = search.Problem(self._score, np.zeros(len(upper)), np.array(upper))

    def _score(self, points: Floats) -> search.Scores:
        sites, sizes = self.decode(points)
        return self._evaluate(sites, sizes).scores

    def decode(self, points: Floats) -> tuple[Indices, Floats]:
        """The sites and the sizes of each row."""
        return _decode(np.ascontiguousarray(points), self._candidates, self._count, self._problem.step, self._max_total)

    def plan(self, point: Floats) -> Plan:
        sites, sizes = self.decode(point[None, :])
        return self._problem.plan(sites[0], sizes[0])


@compiled
def _decode(points: Floats, candidates: Indices, count: int, step: float, max_total: float) -> tuple[Indices, Floats]:
    sites = np.empty((len(points), count), np.int64)
    sizes = np.empty((len(points), count))
    has_choice_of_sites = points.shape[1] != count
    taken_by = np.full(len(candidates), -1)  # the last row that put a unit there
    for row in range(len(points)):
        total = 0.0
        for unit in range(count):
            choice = unit
            if has_choice_of_sites:
                choice = min(int(points[row, count + unit]), len(candidates) - 1)
            while taken_by[choice] == row:
                choice = (choice + 1) % len(candidates)
            taken_by[choice] = row
            sites[row, unit] = candidates[choice]
            total += points[row, unit]
        scale = max_total / total if total > max_total else 1.0
        for unit in range(count):
            sizes[row, unit] = points[row, unit] * scale
        if step:
            round_to_steps(sizes[row], step, max_total)
    return sites, sizes


@compiled
def round_to_steps(sizes: Floats, step: float, max_total: float) -> None:
    """Round each to the nearest step, then take back those rounded up most until the total fits."""
    added = np.empty(len(sizes))
    total = 0.0
    for unit in range(len(sizes)):
        rounded = np.floor(sizes[unit] / step + 0.5) * step
        added[unit] = rounded - sizes[unit]
        sizes[unit] = rounded
        total += rounded
    while total > max_total + step / 2:
        most_raised = -1
        for unit in range(len(sizes)):
            has_a_step = sizes[unit] > step / 2
            if has_a_step and (most_raised < 0 or added[unit] > added[most_raised]):
                most_raised = unit
        sizes[most_raised] -= step
        added[most_raised] -= step
        total -= step
