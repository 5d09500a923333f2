"""Solve the commitment model, adding tangents until its bound meets a checked schedule."""

from dataclasses import replace

import numpy as np

from planner.answers import Answer
from planner.commitment.checker import check_schedule
from planner.commitment.encoding import Encoding
from planner.commitment.model import CommitmentFormulation
from planner.commitment.problem import Problem, Reach, Schedule
from planner.effort import Effort
from planner.refinement import Refinement
from planner.solvers import Solver, integers_held
from planner.watch import Watch

SETTLING_ROUNDS = 20
# The last dispatch, with the commitment held, may run this far past the time limit.
SETTLING_SECONDS = 30.0
ELASTIC_SECONDS = 30.0


class CommitmentRefinement(Refinement[Schedule]):
    def __init__(self, built: CommitmentFormulation, effort: Effort, watch: Watch, *, extended: bool = False) -> None:
        super().__init__(built.model, effort, watch, extended=extended)
        self._built, self._problem = built, built.problem
        self.first_gap = 0.0 if built.is_exact else 1e-4
        by_hour = not extended and not any(Reach.of(unit).ramps_bind for unit in built.problem.units)
        self._dispatch = Encoding(built.problem).dispatched if by_hour and not built.is_exact else None

    @property
    def solver_gap(self) -> float:
        return self.gap * (0.999 if self._built.is_exact else 0.5)

    def run(self) -> Answer[Schedule]:
        answer = super().run()
        if answer.plan is None or self.watch.interrupted:
            return answer
        self._built.suggest(answer.plan)
        priced = self._settle(self.watch.afresh(SETTLING_SECONDS))
        if priced is None or self.best is None:
            return answer
        return replace(answer, plan=replace(self.best, price_per_mwh=priced.price_per_mwh))

    def suggest(self, plan: Schedule) -> bool:
        self._built.suggest(plan)
        return True

    def use_solution(self) -> bool:
        schedule = self._built.schedule()
        self.consider(schedule)
        was_cut = self._built.cut_off_solution(self.gap / 4 * abs(self.best_value or 0.0))
        if self._dispatch:
            self._built.touch(dispatched := self._dispatch(schedule.on))
            self.consider(dispatched)
        elif was_cut or not self.plans:
            self._settle(self.watch)
        return was_cut

    def consider(self, schedule: Schedule) -> None:
        checked = check_schedule(self._problem, schedule)
        if not checked.violations:
            self.plans[schedule] = checked.cost

    def _settle(self, watch: Watch) -> Schedule | None:
        """The best dispatch of the loaded commitment. With the integers held, the duals are marginal prices."""
        model, settled = self._built.model, None
        with integers_held(model):
            for _ in range(SETTLING_ROUNDS):
                solved = self.solver.solve(
                    0.0, watch=watch, duals_of=[*model.balance.values(), *model.reserve.values()]
                )
                if not solved.has_solution:
                    break
                # One more MW of demand raises the right-hand side of both rows.
                prices = np.reshape(solved.duals, (2, -1)).sum(axis=0) if solved.duals else None
                self.consider(settled := self._built.schedule(prices))
                if not self._built.cut_off_solution(1e-11 * abs(solved.bound)):
                    break
        return settled


def nearest_miss(problem: Problem, effort: Effort, watch: Watch) -> Schedule | None:
    """The schedule that misses demand and reserve by the fewest MW."""
    built = CommitmentFormulation(problem, grouped=True, elastic=True)
    solved = Solver(effort.solver, built.model, watch.afresh(ELASTIC_SECONDS)).solve(0.01)
    return built.schedule() if solved.has_solution else None
