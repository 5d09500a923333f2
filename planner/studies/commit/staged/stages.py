"""The stages, each of which runs only if the gap is still open.

1. The relaxation gives a bound, and a first schedule comes from deciding only what it leaves fractional.
2. Cuts raise the bound. Small searches improve the schedule, each over a few hours or where the two disagree.
3. HiGHS searches the whole model, less the choices whose penalty alone is more than the gap leaves room for.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from networks.arrays import Flags, Floats
from planner.framework.clock import Clock
from planner.optimisation.answers import Milestone, show_gap
from planner.optimisation.matrix import Solution
from planner.optimisation.solvers.sparse import PyomoArrays, SparseModel, SparseSolver
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.staged.cuts import WHOLE_TOLERANCE
from planner.studies.commit.staged.relaxation import Relaxation


class Guess(NamedTuple):
    """A schedule found by other means: the number of units on in each group and hour, and its cost."""

    on: Floats
    cost: float


class Pass(NamedTuple):
    """The most rounds of cuts, and the length of the windows that are then searched, if any are."""

    cut_rounds: int
    window_h: int | None


PASSES = (Pass(cut_rounds=4, window_h=None), Pass(cut_rounds=10, window_h=12), Pass(cut_rounds=12, window_h=20))
# The passes leave at least the rest of the time to the search of the whole model.
SHARE_OF_TIME_FOR_PASSES = 0.6
# Cuts stop when so many rounds have together closed less than this share of what must still be closed.
STALLED_ROUNDS = 3
STALLED_SHARE = 0.02
# Each window begins this far through the one before. A long horizon gets longer windows rather than more.
WINDOW_STRIDE = 0.75
MOST_WINDOWS = 10
# A window's search may change the choices whose penalty is below this share of the bound.
WINDOW_PENALTY_SHARE = 5e-4

# HiGHS's bits for the presolve rules "sparsify" and "probing", which here take longer than they save.
SLOW_PRESOLVE_RULES = 2**14 + 2**15
SEARCH_OPTIONS = {
    "mip_abs_gap": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
    "presolve_rule_off": SLOW_PRESOLVE_RULES,
}
FIRST_SEARCH_OPTIONS = SEARCH_OPTIONS | {"mip_max_nodes": 30, "mip_allow_restart": False}
SMALL_SEARCH_OPTIONS = FIRST_SEARCH_OPTIONS | {"mip_rel_gap": 1e-4, "mip_heuristic_run_root_reduced_cost": False}
FIRST_SEARCH_GAP = 5e-3


class StagedSearch:
    """For piecewise-linear costs. `best` holds the model's values, which the checker has not yet seen."""

    def __init__(self, formulation: CommitmentFormulation, arrays: PyomoArrays, gap: float) -> None:
        self.best = Solution(None, math.inf, -math.inf)
        self.history: list[Milestone] = []
        self._model = arrays.model
        self._gap = gap
        self._relaxation = Relaxation(formulation, arrays)
        self._on_columns = self._relaxation.on_columns
        self._searched_bound = -math.inf

    @property
    def bound(self) -> float:
        return max(self._relaxation.bound, self._searched_bound)

    def run(self, clock: Clock, guess: Guess | None) -> None:
        show_gap(clock, math.inf, -math.inf)
        if self._relaxation.solve(clock):
            self._find_first_schedule(clock, guess)
            self._record()
            passes_clock = clock.share(SHARE_OF_TIME_FOR_PASSES)
            for this_pass in PASSES:
                if not self._is_finished(passes_clock):
                    self._run_pass(this_pass, passes_clock)
                    self._record()
        if not self._is_finished(clock):
            self._search_the_rest(clock)
            self._record()

    def _is_finished(self, clock: Clock) -> bool:
        show_gap(clock, self.best.objective, self.bound)
        return clock.expired or self.bound >= self._cut_off

    @property
    def _cut_off(self) -> float:
        """The bound that would prove the best schedule."""
        if self.best.values is None:
            return math.inf
        return self.best.objective - self._gap * abs(self.best.objective)

    @property
    def _proven_cost(self) -> float:
        """The bound proves any schedule that costs no more than this."""
        return max(self.bound * (1 + self._gap), self.bound / (1 + self._gap))

    def _record(self) -> None:
        objective = None if self.best.values is None else self.best.objective
        bound = self.bound if math.isfinite(self.bound) else None
        self.history.append(Milestone(len(self.history) + 1, objective, bound))

    def _on(self, values: Floats | None) -> Floats:
        assert values is not None
        return values[self._on_columns]

    def _find_first_schedule(self, clock: Clock, guess: Guess | None) -> None:
        relaxed_on = self._on(self._relaxation.values)
        is_whole = np.abs(relaxed_on - relaxed_on.round()) < WHOLE_TOLERANCE
        options = FIRST_SEARCH_OPTIONS | {"mip_rel_gap": FIRST_SEARCH_GAP}
        self._search(self._model, is_whole, relaxed_on, options, clock)
        if guess is not None and guess.cost < self.best.objective:
            self._search(self._model, np.ones_like(is_whole), guess.on, options, clock)
        if self.best.values is None:
            # Where whole units do not fit the demand, others must be free to make up for them.
            in_whole_hours = np.broadcast_to(is_whole.all(axis=0), is_whole.shape)
            self._search(self._model, in_whole_hours, relaxed_on, options, clock)

    def _run_pass(self, this_pass: Pass, clock: Clock) -> None:
        self._add_cuts(this_pass.cut_rounds, clock)
        if self.best.values is None or self._is_finished(clock):
            return
        model = self._relaxation.tightened_model()
        for is_free in self._neighbourhoods(this_pass.window_h, clock):
            self._search(model, ~is_free, self._on(self.best.values), SMALL_SEARCH_OPTIONS, clock)
            if self._is_finished(clock):
                return

    def _add_cuts(self, most_rounds: int, clock: Clock) -> None:
        bounds = [self.bound]
        for _ in range(most_rounds):
            if self._is_finished(clock) or not self._relaxation.add_cuts(clock):
                return
            bounds.append(self.bound)
            if len(bounds) > STALLED_ROUNDS:
                gain = self.bound - bounds[-1 - STALLED_ROUNDS]
                if gain < STALLED_SHARE * (self._cut_off - self.bound):
                    return

    def _neighbourhoods(self, window_h: int | None, clock: Clock) -> Iterator[Flags]:
        """The choices that each small search may change. Each is drawn around the best schedule at that time."""
        yield self._differences()
        if window_h is None:
            return
        is_cheap = self._relaxation.penalties(clock) <= WINDOW_PENALTY_SHARE * abs(self._relaxation.bound)
        hours = np.arange(is_cheap.shape[1])
        window_h = max(window_h, math.ceil(len(hours) / MOST_WINDOWS / WINDOW_STRIDE))
        stride_h = math.ceil(WINDOW_STRIDE * window_h)
        for first in range(0, max(len(hours) - window_h, 0) + stride_h, stride_h):
            in_window = (hours >= first) & (hours < first + window_h)
            if (self._differences() & in_window).any():
                yield (self._differences() | is_cheap) & in_window

    def _differences(self) -> Flags:
        """Where the best schedule departs from the relaxation."""
        return np.abs(self._on(self.best.values) - self._on(self._relaxation.values)) > WHOLE_TOLERANCE

    def _search_the_rest(self, clock: Clock) -> None:
        """A schedule either keeps the held choices, and the search bounds it, or changes one and pays its penalty."""
        is_held = np.zeros(self._on_columns.shape, dtype=bool)
        on = np.zeros(self._on_columns.shape)
        bound_outside = math.inf
        if self.best.values is not None:
            on = self._on(self.best.values)
            bound_if_changed = self._relaxation.bound + self._relaxation.penalties(clock)
            is_held = (bound_if_changed >= self._cut_off) & ~self._differences()
            bound_outside = bound_if_changed[is_held].min(initial=math.inf)
        options = SEARCH_OPTIONS | {"mip_rel_gap": self._gap}
        found = self._search(self._relaxation.tightened_model(), is_held, on, options, clock, shows=True)
        # The best schedule is among those searched, so a finding that there are none would be a numerical failure.
        if found.bound < math.inf or self.best.values is None:
            self._searched_bound = min(found.bound, bound_outside)

    def _search(
        self,
        model: SparseModel,
        is_held: Flags,
        on: Floats,
        options: Mapping[str, Any],
        clock: Clock,
        *,
        shows: bool = False,
    ) -> Solution:
        """Among the schedules that agree with `on` where it is held. With `shows`, its progress is on the bar."""

        def show(objective: float, bound: float) -> None:
            show_gap(clock, min(objective, self.best.objective), max(bound, self.bound))

        # It may stop at any schedule that the bound already proves.
        options = {**options, "objective_target": self._proven_cost}
        held_on = on[is_held].round()
        solver = SparseSolver(model.holding(self._on_columns[is_held], held_on), options)
        if self.best.values is not None and np.array_equal(self._on(self.best.values)[is_held].round(), held_on):
            solver.suggest(self.best.values)
        found = solver.solve(clock, show if shows else None)
        if found.objective < self.best.objective:
            self.best = found
        return found
