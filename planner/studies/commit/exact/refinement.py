"""Solve the commitment model, adding tangents until its bound meets a checked schedule."""

from dataclasses import replace

from planner.framework.clock import Clock, OutOfTime
from planner.optimisation.answers import Answer
from planner.optimisation.refinement import Refinement
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import Solver, integers_held
from planner.studies.commit.checker import check_schedule
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.search.encoding import Encoding
from planner.studies.commit.units import UnitLimits

REDISPATCH_ROUNDS = 20
REDISPATCH_GAP = 1e-11
ELASTIC_GAP = 0.01
# The most that the search for the nearest miss may take. It may use the time limit's overtime.
ELASTIC_SECONDS = 30.0
# With piecewise-linear costs the model is exact, so the solver may use all of the gap but a margin for rounding.
LINEAR_SHARE_OF_GAP = 0.999


class CommitmentRefinement(Refinement[Schedule]):
    def __init__(
        self, formulation: CommitmentFormulation, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(formulation.model, settings, clock, extended=extended)
        self._formulation = formulation
        self._problem = formulation.problem
        self.first_gap = 0.0 if formulation.is_exact else 1e-4

        # Where nothing ties the hours together, the best dispatch of a commitment needs no solver.
        has_ramps = any(UnitLimits.of(unit).ramps_bind for unit in self._problem.units)
        self._dispatch_by_hour = None
        if not (extended or has_ramps or formulation.is_exact):
            self._dispatch_by_hour = Encoding(self._problem).dispatched

    @property
    def solver_gap(self) -> float:
        solver_share = LINEAR_SHARE_OF_GAP if self._formulation.is_exact else 0.5
        return self.gap * solver_share

    def run(self) -> Answer[Schedule]:
        answer = super().run()
        if answer.plan is None or self.clock.interrupted:
            return answer
        self._formulation.suggest(answer.plan)
        priced = self._redispatch(self.clock.with_overtime())
        if priced is None or self.best is None:
            return answer
        best_with_prices = replace(self.best, price_per_mwh=priced.price_per_mwh)
        return replace(answer, plan=best_with_prices)

    def suggest(self, plan: Schedule) -> bool:
        self._formulation.suggest(plan)
        return True

    def use_solution(self) -> bool:
        schedule = self._formulation.schedule()
        self.consider(schedule)
        tolerance = self.gap / 4 * abs(self.best_value or 0.0)
        was_cut = self._formulation.cut_off_solution(tolerance)
        if self._dispatch_by_hour is not None:
            dispatched = self._dispatch_by_hour(schedule.on)
            self._formulation.make_exact_at(dispatched)
            self.consider(dispatched)
        elif was_cut or not self.plans:
            self._redispatch(self.clock)
        return was_cut

    def consider(self, schedule: Schedule) -> None:
        checked = check_schedule(self._problem, schedule)
        if not checked.violations:
            self.plans[schedule] = checked.cost

    def _redispatch(self, clock: Clock) -> Schedule | None:
        """The best dispatch of the loaded commitment, with its prices. It is None if the time runs out first."""
        if clock.expired:
            return None
        formulation = self._formulation
        with integers_held(formulation.model):
            for _ in range(REDISPATCH_ROUNDS):
                solved = self.solver.solve(0.0, clock=clock, duals_of=formulation.priced_rows)
                if not solved.has_solution:
                    return None
                schedule = formulation.schedule(solved.duals)
                self.consider(schedule)
                if not formulation.cut_off_solution(REDISPATCH_GAP * abs(solved.bound)):
                    break
        return schedule


def nearest_miss(problem: Problem, settings: SolveSettings, clock: Clock) -> Schedule | None:
    """The schedule that misses demand and reserve by the fewest MW. It is None if the time runs out first."""
    clock = clock.with_overtime(ELASTIC_SECONDS)
    try:
        formulation = CommitmentFormulation(problem, grouped=True, elastic=True, clock=clock)
    except OutOfTime:
        return None
    if not Solver(settings.solver, formulation.model, clock).solve(ELASTIC_GAP).has_solution:
        return None
    return formulation.schedule()
