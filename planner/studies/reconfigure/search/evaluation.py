"""Cost and limits of many configurations at once."""

import numpy as np

from metaheuristics.search import Scores
from networks.arrays import Flags, Floats, Indices
from networks.errors import InputError
from networks.grid import PV
from networks.model import DIVERGED
from networks.periods import Periods
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.definition import Problem
from planner.studies.reconfigure.problem.trees import empty_tree
from planner.studies.reconfigure.search.sweep import LOSS, STABILITY, VIOLATION, Circuit, Loading, sweep_trees

# A generator that holds a voltage makes a tree about so many times slower to solve.
WORK_WITH_HELD_VOLTAGE = 300
# So many voltages are solved between looks at the clock.
BATCH_WORK = 500_000


def work_of_a_tree(problem: Problem, periods: Periods | None = None) -> int:
    """About how many voltages' worth of work it is to evaluate one."""
    grid = problem.links.grid
    work = len(grid.buses) * len(periods or problem.placement.horizon.searched)
    return work * WORK_WITH_HELD_VOLTAGE if (grid.kind == PV).any() else work


class TreeEvaluator:
    """Row k has the links `closed[k]`, and a unit of size `sizes[k, u]` at the bus `sites[k, u]` for each u.

    The cost is NaN where no flow was found. `periods` are by default the few that searches use.
    """

    def __init__(self, problem: Problem, periods: Periods | None = None) -> None:
        placement = problem.placement
        periods = periods or placement.horizon.searched
        self._problem = problem
        self._circuit = Circuit.of(problem.links)
        self._tree = empty_tree(problem.links.graph)
        output = placement.technology.rated_power(periods.output)
        self._loading = Loading(np.ascontiguousarray(problem.demand(periods)), output, periods.shares)
        self._can_sweep = not (problem.links.grid.kind == PV).any()
        self.work = work_of_a_tree(problem, periods)

    def __call__(self, closed: Flags, sites: Indices, sizes: Floats, clock: Clock | None = None) -> Scores:
        """If `clock` expires before every period is solved, the costs are NaN."""
        if not self._can_sweep:
            return self._one_by_one(closed, sites, sizes)
        problem = self._problem
        figures = self._swept(
            np.ascontiguousarray(closed), np.ascontiguousarray(sites), np.ascontiguousarray(sizes), clock
        )
        objective = problem.placement.objective
        cost = objective.per_loss_kw * figures[:, LOSS] + objective.per_size_kw * sizes.sum(axis=1)
        cost += (objective.constant + objective.per_index * figures[:, STABILITY]) / problem.base_kva
        return Scores(cost, figures[:, VIOLATION])

    def with_plan(self, closed: Flags, plan: Plan, clock: Clock | None = None) -> Scores:
        """The same units in every row."""
        sites = np.tile(np.array(plan.sites, dtype=np.int64), (len(closed), 1))
        return self(closed, sites, np.tile(np.array(plan.sizes, dtype=float), (len(closed), 1)), clock)

    def _swept(self, closed: Flags, sites: Indices, sizes: Floats, clock: Clock | None) -> Floats:
        """The figures of `sweep_trees`, from a few periods at a time."""
        graph = self._problem.links.graph
        count = max(BATCH_WORK // len(graph.is_source), 1)
        figures = np.zeros((len(closed), 3))
        for first in range(0, len(self._loading.shares), count):
            if first and clock is not None and clock.expired:
                figures[:, LOSS] = np.nan
                break
            loading = Loading(*(by_period[first : first + count] for by_period in self._loading))
            part = sweep_trees(graph, self._circuit, loading, self._tree, closed, sites, sizes)
            figures[:, LOSS] += part[:, LOSS]
            for worst in (VIOLATION, STABILITY):
                figures[:, worst] = np.maximum(figures[:, worst], part[:, worst])
        return figures

    def _one_by_one(self, closed: Flags, sites: Indices, sizes: Floats) -> Scores:
        """A generator that holds a voltage needs the network's own solver, which is built for each tree."""
        scores = Scores(np.full(len(closed), np.nan), np.full(len(closed), DIVERGED))
        if not sites.shape[1]:
            sites, sizes = np.zeros((len(closed), 1), dtype=np.int64), np.zeros((len(closed), 1))
        trees, tree_of_row = np.unique(closed, axis=0, return_inverse=True)
        for number, tree in enumerate(trees):
            rows = np.flatnonzero(tree_of_row.ravel() == number)
            try:
                evaluated = place.PlanEvaluator(self._problem.placement_with(tree))(sites[rows], sizes[rows])
            except InputError:  # a switch joins two generators whose set-points differ
                continue
            scores.cost[rows] = evaluated.cost
            scores.violation[rows] = evaluated.violation
        return scores
