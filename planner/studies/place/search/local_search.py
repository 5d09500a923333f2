"""Search over sites by moving one unit at a time, with every promising set of sites sized by gradient."""

from contextlib import suppress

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
RETREATS, RETREAT_FACTOR = 4, 1 / 8
# On a large network each screen looks at only so many buses: the most sensitive, the nearest, and some at random.
MOST_SCREENED = 150
SIZED_PER_INSERTION = 3
SIZED_PER_SCREEN = 12
SIGNIFICANT = 1e-9
RESTARTS = 15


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
        self._trials, self._problem, self._breadth = trials, trials.problem, breadth
        self._rng = np.random.default_rng(seed)
        self._sized: dict[frozenset[int], Trial] = {}

    def run(self, restarts: int, start: Plan | None = None) -> Answer[Plan]:
        """Stops after `restarts` random kicks in a row have brought nothing, or at the budget or the time.

        `start` is a plan to improve on, which may have fewer units than are allowed.
        """
        problem = self._problem
        with suppress(Finished):
            self._trials(problem.candidates[:1], np.zeros((1, 1)))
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
        return min(top_ranked, self._build_up(Plan())) if problem.has_choice_of_sites else top_ranked

    def _build_up(self, start: Plan) -> Trial:
        trial = Trial(np.inf, (), ())
        if start.sites:
            trial = self._size(np.array(start.sites), np.array(start.sizes))
        for _ in range(self._problem.count - len(start.sites)):
            grown = trial._replace(sites=(*trial.sites, -1), sizes=(*trial.sizes, 0.0))
            _, sites, sizes = self._screen(grown, len(trial.sites))
            trial = min(map(self._size, sites[:SIZED_PER_INSERTION], sizes))
        return trial

    def _descend(self, trial: Trial) -> Trial:
        while True:
            screens = [self._screen(trial, unit) for unit in range(len(trial.sites))]
            merit, sites, sizes = map(np.concatenate, zip(*screens, strict=True))
            # Each unit's own best move is tried too, since a long move screens worse than it sizes.
            leaders = np.cumsum([0] + [len(screen[0]) for screen in screens[:-1]])
            moves = dict.fromkeys([*np.argsort(merit)[: self._breadth], *leaders])
            sized = (self._size(sites[move], sizes[move]) for move in moves)
            better = next((other for other in sized if _improves(other, trial)), None)
            if better is None:
                return trial
            trial = better

    def _screen(self, trial: Trial, unit: int) -> tuple[Floats, Indices, Floats]:
        """Plans with one unit moved to each free bus and the others left alone, best first."""
        problem = self._problem
        free = self._free_buses(trial, trial.sites[unit])
        typical = min(problem.max_size, np.abs(problem.layout.load).sum() / 2 / len(trial.sites))
        size = max(trial.sizes[unit], typical / 4) if trial.sizes[unit] else typical
        merit, sites, sizes = self._move_to_each(trial, unit, free, size)
        for _ in range(RETREATS):
            weak = np.flatnonzero(merit > FAR_TOO_COSTLY)
            if not len(weak):
                break
            size *= RETREAT_FACTOR
            new_merit, _, new_sizes = self._move_to_each(trial, unit, free[weak], size)
            is_better = new_merit < merit[weak]
            merit[weak[is_better]] = new_merit[is_better]
            sizes[weak[is_better]] = new_sizes[is_better]
            if not is_better.any() and np.isfinite(merit).all():
                break
        order = np.argsort(merit)
        return merit[order], sites[order], sizes[order]

    def _move_to_each(self, trial: Trial, unit: int, buses: Indices, size: float) -> tuple[Floats, Indices, Floats]:
        """For each bus, the merit, sites and sizes with the unit there, at the best of a few sizes near `size`."""
        problem = self._problem
        factors = np.tile(SIZE_FACTORS, len(buses))
        sites = np.tile(trial.sites, (len(factors), 1))
        sizes = np.tile(trial.sizes, (len(factors), 1))
        sites[:, unit] = np.repeat(buses, len(SIZE_FACTORS))
        sizes[:, unit] = np.minimum(factors * size, problem.max_size)
        sizes *= np.minimum(1.0, problem.max_total / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-300))
        merit = self._trials.merit(sites, sizes)
        rows = np.arange(len(buses)) * len(SIZE_FACTORS) + merit.reshape(len(buses), -1).argmin(axis=1)
        return merit[rows], sites[rows], sizes[rows]

    def _free_buses(self, trial: Trial, near: int) -> Indices:
        grid, candidates = self._problem.layout, self._problem.candidates
        free = candidates[~np.isin(candidates, trial.sites)]
        if len(free) <= MOST_SCREENED:
            return free
        around = np.array([near])
        for _ in range(3):
            touching = np.isin(grid.start, around) | np.isin(grid.end, around)
            around = np.union1d(grid.start[touching], grid.end[touching])
        third = MOST_SCREENED // 3
        chosen = [free[:third], free[np.isin(free, around)][:third], self._rng.choice(free, third, replace=False)]
        return np.unique(np.concatenate(chosen))

    def _kick(self, trial: Trial) -> Trial:
        sites, free = np.array(trial.sites), np.setdiff1d(self._problem.candidates, trial.sites)
        moved = min(len(sites), len(free), int(self._rng.integers(2, 4)))
        sites[self._rng.choice(len(sites), moved, replace=False)] = self._rng.choice(free, moved, replace=False)
        return self._size(sites, np.array(trial.sizes))


def _improves(trial: Trial, incumbent: Trial) -> bool:
    return trial.fitness < incumbent.fitness - SIGNIFICANT * abs(incumbent.fitness)
