"""Search over sites by moving one unit at a time, with every promising set of sites sized by gradient."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from metaheuristics.search import INFEASIBLE, Finished
from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.searching import UNLIMITED
from planner.optimisation.settings import SolveSettings
from planner.studies.place.problem.definition import Problem
from planner.studies.place.search.polish import FAR_TOO_COSTLY, polish
from planner.studies.place.search.trials import Trial, Trials

# A moved unit is screened at these multiples of its size.
SIZE_FACTORS = np.array([0.3, 0.65, 1.0, 1.5])
# A bus too weak for even the least of those is screened again, so many times, at sizes this much smaller.
RETREATS = 4
RETREAT_FACTOR = 1 / 8
# On a large network each screen looks at only so many buses: the most sensitive, the nearest, and some at random.
MOST_SCREENED = 150
SIZED_PER_INSERTION = 3
SIZED_PER_SCREEN = 12
SIGNIFICANT = 1e-9
RESTARTS = 15
# The site of a unit that is still to be placed.
NO_BUS = -1


class Moves(NamedTuple):
    """Screened plans, one in each row. A lower merit is better."""

    merit: Floats
    sites: Indices
    sizes: Floats

    def at(self, rows: Indices) -> "Moves":
        return Moves(self.merit[rows], self.sites[rows], self.sizes[rows])


def search(
    problem: Problem,
    settings: SolveSettings,
    clock: Clock,
    restarts: int = RESTARTS,
    breadth: int = SIZED_PER_SCREEN,
    start: Plan | None = None,
) -> Answer[Plan]:
    trials = Trials(problem, settings.evaluations or UNLIMITED, clock, "Searching")
    return LocalSearch(trials, settings.seed, breadth).run(restarts, start)


class LocalSearch:
    def __init__(self, trials: Trials, seed: int, breadth: int = SIZED_PER_SCREEN) -> None:
        """`breadth` is how many of a screen's best moves are sized before a plan counts as a local optimum."""
        self._trials = trials
        self._problem = trials.problem
        self._breadth = breadth
        self._rng = np.random.default_rng(seed)
        self._sized: dict[frozenset[int], Trial] = {}

    def run(self, restarts: int, start: Plan | None = None) -> Answer[Plan]:
        """Stops after `restarts` random kicks in a row have brought nothing, or at the budget or the time.

        `start` is a plan to improve on, which may have fewer units than are allowed.
        """
        problem = self._problem
        with suppress(Finished):
            self._trials(problem.candidates[:1], np.zeros((1, 1)))  # building nothing may be the best plan
            best = self._first_trial() if start is None else self._build_up(start)
            if problem.has_choice_of_sites:
                best = self._descend(best)
                fruitless = 0
                while fruitless < restarts:
                    trial = self._descend(self._kick(best))
                    fruitless = 0 if _improves(trial, best) else fruitless + 1
                    best = min(best, trial)
        answer = self._trials.answer()
        feasible = [trial for trial in self._sized.values() if trial.fitness < INFEASIBLE]
        answer.others = {problem.plan(trial.sites, trial.sizes): trial.fitness for trial in feasible}
        return answer

    def _size(self, sites: Indices, sizes: Floats) -> Trial:
        key = frozenset(sites.tolist())
        if key not in self._sized:
            self._sized[key] = polish(self._trials, sites.tolist(), sizes.tolist())
        return self._sized[key]

    def _first_trial(self) -> Trial:
        """The better of the top-ranked sites and of units added one at a time."""
        problem = self._problem
        share = min(problem.max_total, problem.layout.load.real.sum() / 2) / problem.count
        top_ranked = self._size(problem.candidates[: problem.count], np.full(problem.count, share))
        if not problem.has_choice_of_sites:
            return top_ranked
        return min(top_ranked, self._build_up(Plan()))

    def _build_up(self, start: Plan) -> Trial:
        trial = Trial(np.inf, (), ())
        if start.sites:
            trial = self._size(np.array(start.sites), np.array(start.sizes))
        for _ in range(self._problem.count - len(start.sites)):
            grown = trial._replace(sites=(*trial.sites, NO_BUS), sizes=(*trial.sizes, 0.0))
            moves = self._screen(grown, unit=len(trial.sites))
            rows = range(min(SIZED_PER_INSERTION, len(moves.merit)))
            trial = min(self._size(moves.sites[row], moves.sizes[row]) for row in rows)
        return trial

    def _descend(self, trial: Trial) -> Trial:
        while True:
            better = self._first_improvement(trial)
            if better is None:
                return trial
            trial = better

    def _first_improvement(self, trial: Trial) -> Trial | None:
        """Size the most promising moves of one unit in turn, until one is better than the trial."""
        screens = [self._screen(trial, unit) for unit in range(len(trial.sites))]
        merit = np.concatenate([screen.merit for screen in screens])
        sites = np.concatenate([screen.sites for screen in screens])
        sizes = np.concatenate([screen.sizes for screen in screens])
        best_overall = np.argsort(merit)[: self._breadth]
        # Each unit's best move is tried too, since a long move screens worse than it sizes.
        best_of_each_unit = np.cumsum([0] + [len(screen.merit) for screen in screens[:-1]])
        for row in dict.fromkeys([*best_overall, *best_of_each_unit]):
            moved = self._size(sites[row], sizes[row])
            if _improves(moved, trial):
                return moved
        return None

    def _screen(self, trial: Trial, unit: int) -> Moves:
        """Plans with one unit moved to each free bus and the others left alone, best first."""
        problem = self._problem
        free = self._free_buses(trial, trial.sites[unit])
        typical = min(problem.max_size, np.abs(problem.layout.load).sum() / 2 / len(trial.sites))
        size = max(trial.sizes[unit], typical / 4) if trial.sizes[unit] else typical
        moves = self._move_to_each(trial, unit, free, size)
        for _ in range(RETREATS):
            weak = np.flatnonzero(moves.merit > FAR_TOO_COSTLY)
            if not len(weak):
                break
            size *= RETREAT_FACTOR
            smaller = self._move_to_each(trial, unit, free[weak], size)
            is_better = smaller.merit < moves.merit[weak]
            moves.merit[weak[is_better]] = smaller.merit[is_better]
            moves.sizes[weak[is_better]] = smaller.sizes[is_better]
            if not is_better.any() and np.isfinite(moves.merit).all():
                break
        return moves.at(np.argsort(moves.merit))

    def _move_to_each(self, trial: Trial, unit: int, buses: Indices, size: float) -> Moves:
        """For each bus, the plan with the unit there, at the best of a few sizes near `size`."""
        problem = self._problem
        factors = np.tile(SIZE_FACTORS, len(buses))
        sites = np.tile(trial.sites, (len(factors), 1))
        sizes = np.tile(trial.sizes, (len(factors), 1))
        sites[:, unit] = np.repeat(buses, len(SIZE_FACTORS))
        sizes[:, unit] = np.minimum(factors * size, problem.max_size)
        totals = np.maximum(sizes.sum(axis=1, keepdims=True), 1e-300)
        sizes *= np.minimum(1.0, problem.max_total / totals)
        merit = self._trials.merit(sites, sizes)
        first_rows = np.arange(len(buses)) * len(SIZE_FACTORS)
        best_factors = merit.reshape(len(buses), -1).argmin(axis=1)
        return Moves(merit, sites, sizes).at(first_rows + best_factors)

    def _free_buses(self, trial: Trial, near: int) -> Indices:
        layout = self._problem.layout
        candidates = self._problem.candidates
        free = candidates[~np.isin(candidates, trial.sites)]
        if len(free) <= MOST_SCREENED:
            return free
        around = np.array([near])
        for _ in range(3):
            is_touching = np.isin(layout.start, around) | np.isin(layout.end, around)
            around = np.union1d(layout.start[is_touching], layout.end[is_touching])
        third = MOST_SCREENED // 3
        most_sensitive = free[:third]
        nearest = free[np.isin(free, around)][:third]
        at_random = self._rng.choice(free, third, replace=False)
        return np.unique(np.concatenate([most_sensitive, nearest, at_random]))

    def _kick(self, trial: Trial) -> Trial:
        """Move two or three units to free buses at random."""
        sites = np.array(trial.sites)
        free = np.setdiff1d(self._problem.candidates, trial.sites)
        moved_count = min(len(sites), len(free), int(self._rng.integers(2, 4)))
        new_sites = self._rng.choice(free, moved_count, replace=False)
        moved_units = self._rng.choice(len(sites), moved_count, replace=False)
        sites[moved_units] = new_sites
        return self._size(sites, np.array(trial.sizes))


def _improves(trial: Trial, incumbent: Trial) -> bool:
    return trial.fitness < incumbent.fitness - SIGNIFICANT * abs(incumbent.fitness)
