"""Solve the commitment model, adding tangents until its bound meets a checked schedule."""

from dataclasses import replace

import numpy as np

from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.refinement import Refinement
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import Solver, integers_held
from planner.studies.commit.checker import check_schedule
from planner.studies.commit.encoding import Encoding
from planner.studies.commit.model import CommitmentFormulation
from planner.studies.commit.problem import Problem, Reach, Schedule

SETTLING_ROUNDS = 20
# The last dispatch, with the commitment held, may run this far past the time limit.
SETTLING_SECONDS = 30.0
ELASTIC_SECONDS = 30.0


class CommitmentRefinement(Refinement[Schedule]):
    def __init__(
        self, built: CommitmentFormulation, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(built.model, settings, clock, extended=extended)
        self._built, self._problem = built, built.problem
        self.first_gap = 0.0 if built.is_exact else 1e-4
        by_hour = not extended and not any(Reach.of(unit).ramps_bind for unit in built.problem.units)
        self._dispatch = Encoding(built.problem).dispatched if by_hour and not built.is_exact else None

    @property
    def solver_gap(self) -> float:
        return self.gap * (0.999 if self._built.is_exact else 0.5)

    def run(self) -> Answer[Schedule]:
        answer = super().run()
        if answer.plan is None or self.clock.interrupted:
            return answer
        self._built.suggest(answer.plan)
        priced = self._settle(self.clock.afresh(SETTLING_SECONDS))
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
            self._settle(self.clock)
        return was_cut

    def consider(self, schedule: Schedule) -> None:
        checked = check_schedule(self._problem, schedule)
        if not checked.violations:
            self.plans[schedule] = checked.cost

    def _settle(self, clock: Clock) -> Schedule | None:
        """The best dispatch of the loaded commitment. With the integers held, the duals are marginal prices."""
        model, settled = self._built.model, None
        with integers_held(model):
            for _ in range(SETTLING_ROUNDS):
                solved = self.solver.solve(
                    0.0, clock=clock, duals_of=[*model.balance.values(), *model.reserve.values()]
                )
                if not solved.has_solution:
                    break
                # One more MW of demand raises the right-hand side of both rows.
                prices = np.reshape(solved.duals, (2, -1)).sum(axis=0) if solved.duals else None
                self.consider(settled := self._built.schedule(prices))
                if not self._built.cut_off_solution(1e-11 * abs(solved.bound)):
                    break
        return settled


def nearest_miss(problem: Problem, settings: SolveSettings, clock: Clock) -> Schedule | None:
    """The schedule that misses demand and reserve by the fewest MW."""
    built = CommitmentFormulation(problem, grouped=True, elastic=True)
    solved = Solver(settings.solver, built.model, clock.afresh(ELASTIC_SECONDS)).solve(0.01)
    return built.schedule() if solved.has_solution else None
