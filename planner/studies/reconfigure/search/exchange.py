"""Branch exchange (Civanlar 1988; Baran and Wu 1989): close a tie and open another link of its loop, while that pays.

New units move and change size in the same descent. Random kicks then lead out of its local optimum.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from metaheuristics import search
from networks.arrays import Flags, Floats, Indices
from networks.periods import Periods
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.searching import milestones, stop_when
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.problem.trees import exchanged, exchanges
from planner.studies.reconfigure.search.evaluation import BATCH_WORK, TreeEvaluator

# Most gains lie this few switches from an open point, so those exchanges are tried first.
NEAR = 2
# A moved unit is tried at these multiples of its size, and at no more than so many buses.
MOVED_SIZES = (0.6, 1.0, 1.5)
MOST_SITES = 60
# As shares of a typical size.
SIZE_CHANGES = np.array([0.5, 0.15, 0.04, 0.01, -0.01, -0.04, -0.15, -0.5])
SIGNIFICANT = 1e-9
# While searching, a limit broken by 0.01 weighs as much as the given network's loss. That lets a descent cross it.
VIOLATION_WEIGHT = 100.0


class Trials(NamedTuple):
    """Configurations, one in each row."""

    closed: Flags
    sites: Indices
    sizes: Floats

    def at(self, rows: Indices | slice) -> "Trials":
        return Trials(self.closed[rows], self.sites[rows], self.sizes[rows])

    def repeated(self, count: int) -> "Trials":
        return self.at(np.zeros(count, dtype=np.int64))


class Point(NamedTuple):
    """One row of trials. A lower merit is better."""

    merit: float
    trial: Trials


class BranchExchange:
    def __init__(
        self,
        problem: Problem,
        budget: int,
        seed: int,
        clock: Clock,
        periods: Periods | None = None,
        *,
        moves_units: bool = True,
    ) -> None:
        placement = problem.placement
        self._problem = problem
        self._moves_units = moves_units and problem.has_units
        self._rng = np.random.default_rng(seed)
        self._evaluate = TreeEvaluator(problem, periods)
        load = float(np.abs(placement.layout.load).sum())
        self._typical_size = min(placement.max_size, load / 2 / placement.count)
        self._best: Trials | None = None
        self._batch: Trials
        self._scores: search.Scores
        # The counter sees a trial as its row number in the batch.
        box = search.Problem(self._score, np.zeros(1), np.ones(1))
        self._counter = search.Evaluator(box, budget, stop_when(clock, "Exchanging branches", problem.base_kva))

    def run(self, kicks: int = 0, start: Configuration | None = None) -> Answer[Configuration]:
        """Stops after `kicks` in a row have brought nothing, or at the budget or the time."""
        with suppress(search.Finished):
            best = self._descend(self._first_trial(start))
            fruitless = 0
            while fruitless < kicks:
                point = self._descend(self._kick(best.trial))
                fruitless += 1
                if _improves(point, best):
                    best = point
                    fruitless = 0
        answer = Answer[Configuration](evaluations=self._counter.spent, history=milestones(self._counter))
        if self._best is not None:
            plan = self._problem.placement.plan(self._best.sites[0], self._best.sizes[0])
            answer.plan = Configuration.of(self._best.closed[0], plan)
        return answer

    def _first_trial(self, start: Configuration | None) -> Trials:
        problem = self._problem
        closed = problem.links.nearest_tree() if start is None else start.closed(problem.links)
        built = {} if start is None else dict(zip(start.plan.sites, start.plan.sizes, strict=True))
        for site in problem.placement.candidates.tolist():
            if len(built) < problem.unit_count:
                built.setdefault(site, 0.0)
        return Trials(closed[None, :], np.array([list(built)], dtype=np.int64), np.array([list(built.values())]))

    def _descend(self, trial: Trials) -> Point:
        point = self._best_of(trial)
        while True:
            before = point
            point = self._step(point, self._exchanges(point.trial, NEAR))
            if self._moves_units:
                point = self._step(point, self._resizings(point.trial))
            if point is before:
                point = self._step(point, self._exchanges(point.trial, None))
                if self._moves_units:
                    point = self._step(point, self._moves(point.trial))
            if point is before:
                return point

    def _step(self, point: Point, neighbours: Trials) -> Point:
        if not len(neighbours.closed):
            return point
        best = self._best_of(neighbours)
        return best if _improves(best, point) else point

    def _exchanges(self, trial: Trials, reach: int | None) -> Trials:
        graph = self._problem.links.graph
        closed = exchanged(trial.closed[0], *exchanges(graph, trial.closed[0], reach))
        closed = closed[(closed & ~graph.is_closed).sum(axis=1) <= self._problem.most_closings]
        return trial.repeated(len(closed))._replace(closed=closed)

    def _resizings(self, trial: Trials) -> Trials:
        """Each unit alone, and each pair with one growing as the other shrinks."""
        units = np.eye(self._problem.unit_count)
        first, second = np.triu_indices(len(units), 1)
        directions = np.vstack([units, units[first] - units[second]])
        changes = SIZE_CHANGES * self._typical_size
        step = self._problem.placement.step
        if step:
            changes = np.unique(np.sign(changes) * np.ceil(np.abs(changes) / step)) * step
        sizes = trial.sizes + (changes[:, None, None] * directions).reshape(-1, len(units))
        return trial.repeated(len(sizes))._replace(sizes=self._buildable(sizes))

    def _moves(self, trial: Trials) -> Trials:
        free = self._free_sites(trial)
        if len(free) > MOST_SITES:
            free = self._rng.choice(free, MOST_SITES, replace=False)
        grids = np.meshgrid(np.arange(self._problem.unit_count), free, MOVED_SIZES)
        units, sites, factors = (values.ravel() for values in grids)
        moved = trial.repeated(len(units))
        rows = np.arange(len(units))
        moved.sites[rows, units] = sites
        moved.sizes[rows, units] = factors * np.maximum(trial.sizes[0, units], self._typical_size / 4)
        return moved._replace(sizes=self._buildable(moved.sizes))

    def _free_sites(self, trial: Trials) -> Indices:
        return np.setdiff1d(self._problem.placement.candidates, trial.sites)

    def _buildable(self, sizes: Floats) -> Floats:
        placement = self._problem.placement
        sizes = np.clip(sizes, 0, placement.max_size)
        sizes *= placement.max_total / np.maximum(sizes.sum(axis=1, keepdims=True), placement.max_total)
        if placement.step:
            return np.floor(sizes / placement.step + 1e-9) * placement.step
        return sizes

    def _kick(self, trial: Trials) -> Trials:
        """A few exchanges at random, and one unit to any free bus."""
        for _ in range(self._rng.integers(2, 6)):
            neighbours = self._exchanges(trial, None)
            if len(neighbours.closed):
                trial = neighbours.at(self._rng.integers(len(neighbours.closed), size=1))
        trial = trial.repeated(1)
        free = self._free_sites(trial)
        if self._moves_units and len(free):
            trial.sites[0, self._rng.integers(self._problem.unit_count)] = self._rng.choice(free)
        return trial

    def _best_of(self, trials: Trials) -> Point:
        """Raises search.Finished at the budget or the time."""
        size = max(BATCH_WORK // self._evaluate.work, 1)
        merits = []
        for first in range(0, len(trials.closed), size):
            self._batch = trials.at(slice(first, first + size))
            self._counter(np.arange(len(self._batch.closed), dtype=float)[:, None])
            weight = VIOLATION_WEIGHT * self._problem.placement.cost_scale
            merits.append(np.fmin(self._scores.cost + weight * self._scores.violation, np.inf))
        merit = np.concatenate(merits)
        row = int(merit.argmin())
        return Point(float(merit[row]), trials.at(slice(row, row + 1)))

    def _score(self, rows: Floats) -> search.Scores:
        self._scores = self._evaluate(*self._batch.at(slice(len(rows))))
        fitness = self._scores.fitness
        row = int(fitness.argmin())
        if self._best is None or fitness[row] < self._counter.best_fitness:
            self._best = self._batch.at(slice(row, row + 1))
        return self._scores


def _improves(point: Point, incumbent: Point) -> bool:
    return point.merit + SIGNIFICANT * abs(point.merit) < incumbent.merit
