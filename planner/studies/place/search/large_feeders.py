"""Local search for a feeder of thousands of buses, most of which are services too weak for a unit of the usual size.

A flow that overwhelms its bus is slow to fail. So a moved unit starts small at each bus, and grows only while it gains.
"""

import numpy as np

from networks.arrays import Floats, Indices
from networks.model import branches_away
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.local_search import NO_BUS, LocalSearch, Moves
from planner.studies.place.search.trials import Trial, Trials

# With fewer candidates, the ordinary search is quick enough.
MANY_CANDIDATES = 400
# A unit grows through these shares of the largest size.
SIZE_SHARES = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1])
# Each screen looks at a sample of buses that takes about this many voltages for one size.
SAMPLE_VOLTAGES = 1_500_000
SMALLEST_SAMPLE = 40
NEIGHBOURS = 60
SIZED_PER_SCREEN = 3
RESTARTS_FOR_EACH_FURTHER_UNIT = 2


def is_large_feeder(problem: Problem) -> bool:
    return problem.model.has_weak_services and len(problem.candidates) > MANY_CANDIDATES


def search_large_feeder(problem: Problem, settings: SolveSettings, clock: Clock, most_restarts: int) -> Answer[Plan]:
    trials = Trials(problem, settings.evaluations or UNLIMITED, clock, "Searching")
    restarts = min(RESTARTS_FOR_EACH_FURTHER_UNIT * (problem.count - 1), most_restarts)
    return GrowingSearch(trials, settings.seed).run(restarts, start=Plan())


class GrowingSearch(LocalSearch):
    def __init__(self, trials: Trials, seed: int) -> None:
        super().__init__(trials, seed, SIZED_PER_SCREEN)
        layout = self._problem.layout
        self._edges = list(zip(layout.start.tolist(), layout.end.tolist(), strict=True))

    def _screen(self, trial: Trial, unit: int) -> Moves:
        """Plans with one unit moved and the others left alone, best first. The best bus's neighbours are tried too."""
        problem = self._problem
        free = problem.candidates[~np.isin(problem.candidates, trial.sites)]
        sample_size = max(SAMPLE_VOLTAGES // problem.voltages_in_a_plan, SMALLEST_SAMPLE)
        buses = self._rng.choice(free, min(sample_size, len(free)), replace=False)
        if trial.sites[unit] != NO_BUS:
            buses = np.union1d(buses[: sample_size // 2], self._nearest(trial.sites[unit], free))
        moves = self._grow_at_each(trial, unit, buses)
        neighbours = np.setdiff1d(self._nearest(moves.sites[moves.merit.argmin(), unit], free), buses)
        if len(neighbours):
            more = self._grow_at_each(trial, unit, neighbours)
            moves = Moves(
                np.append(moves.merit, more.merit),
                np.vstack([moves.sites, more.sites]),
                np.vstack([moves.sizes, more.sizes]),
            )
        return moves.at(np.argsort(moves.merit))

    def _nearest(self, bus: int, free: Indices) -> Indices:
        distances = branches_away(len(self._problem.layout.buses), self._edges, [int(bus)])
        return free[np.argsort(distances[free], kind="stable")[:NEIGHBOURS]]

    def _grow_at_each(self, trial: Trial, unit: int, buses: Indices) -> Moves:
        """For each bus, the merit, sites and sizes with the unit there, at the best size that was tried."""
        problem = self._problem
        sites = np.tile(trial.sites, (len(buses), 1))
        sites[:, unit] = buses

        def sizes_with(unit_sizes: Floats) -> Floats:
            sizes = np.tile(trial.sizes, (len(unit_sizes), 1))
            sizes[:, unit] = unit_sizes
            return sizes * np.minimum(1.0, problem.max_total / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-300))

        tried = problem.max_size * SIZE_SHARES
        merits = np.full((len(buses), len(tried)), np.inf)
        merits[:, 0] = self._trials.merit(sites[:1], sizes_with(tried[:1]))
        growing = np.arange(len(buses))
        for column in range(1, len(tried)):
            next_sizes = np.full(len(growing), tried[column])
            merits[growing, column] = self._trials.merit(sites[growing], sizes_with(next_sizes))
            growing = growing[merits[growing, column] < merits[growing, column - 1]]
            if not len(growing):
                break
        best_size, best_merit = tried[merits.argmin(axis=1)], merits.min(axis=1)

        # The steps are coarse, so the better buses get one more size, from a parabola.
        better = np.argsort(best_merit)[: max(len(buses) // 3, SMALLEST_SAMPLE)]
        between = np.array([_least_of_parabola(tried, merits[row]) for row in better])
        merit = self._trials.merit(sites[better], sizes_with(between))
        has_gained = merit < best_merit[better]
        best_size[better[has_gained]] = between[has_gained]
        best_merit[better[has_gained]] = merit[has_gained]
        return Moves(best_merit, sites, sizes_with(best_size))

    def _kick(self, trial: Trial) -> Trial:
        """One unit goes, the others are resized, and the best of a fresh sample of buses takes its place."""
        kept = np.arange(len(trial.sites)) != self._rng.integers(len(trial.sites))
        return self._build_up(self._problem.plan(np.array(trial.sites)[kept], np.array(trial.sizes)[kept]))


def _least_of_parabola(sizes: Floats, merits: Floats) -> float:
    """Through the best size and those on either side of it. Without such a parabola, the size half way to the next."""
    middle = int(np.clip(merits.argmin(), 1, len(sizes) - 2))
    (low, mid, high), at_three = sizes[middle - 1 : middle + 2], merits[middle - 1 : middle + 2]
    if not np.isfinite(at_three).all():
        return float(mid + high) / 2 if merits.argmin() else float(mid) / 2
    lower_slope, upper_slope = np.diff(at_three) / [mid - low, high - mid]
    bend = (upper_slope - lower_slope) / (high - low)
    if bend <= 0:
        return float(mid + high) / 2
    return float(np.clip((low + mid - lower_slope / bend) / 2, low, high))
