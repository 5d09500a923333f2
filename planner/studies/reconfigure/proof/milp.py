"""Solve the Pyomo model, adding tangents until its bound meets a configuration that passes the checker."""

from planner.framework.clock import Clock
from planner.optimisation.refinement import Refinement
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import held
from planner.studies.reconfigure.checker import check_configuration
from planner.studies.reconfigure.problem.definition import Configuration
from planner.studies.reconfigure.proof.model import SwitchingModel
from planner.studies.reconfigure.search.sizing import polish_units

SETTLING_ROUNDS = 25


class SwitchingRefinement(Refinement[Configuration]):
    first_gap = 0.02

    def __init__(
        self, formulation: SwitchingModel, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(formulation.model, settings, clock, extended=extended)
        self._formulation = formulation
        self._problem = problem = formulation.problem
        self.scale = problem.base_kva
        self._usual_loss_kw = problem.placement.loss_scale * self.scale
        objective = problem.placement.objective
        most_size_kw = problem.placement.max_total * self.scale if problem.has_units else 0.0
        self.bound = objective.constant + min(objective.per_size_kw, 0.0) * most_size_kw

    def start_from(self, configuration: Configuration) -> None:
        """A good configuration, around which the model is made exact before its first solve."""
        self._consider(configuration)
        self._settle(configuration)

    def suggest(self, plan: Configuration) -> bool:
        if self.extended:
            return False
        for variable, value in self._formulation.integer_values(plan):
            variable.value = value
        return True

    def use_solution(self) -> bool:
        chosen = self._formulation.chosen()
        was_cut = self._formulation.cut_off_solution(self.gap / 50 * self._usual_loss_kw)
        settled = self._settle(chosen)
        if not self.extended:
            settled = polish_units(self._problem, settled, self.clock)
        self._consider(settled)
        return was_cut

    def _settle(self, configuration: Configuration) -> Configuration:
        """Refine the model with these switches and sites held, which respects a user's constraints."""
        with held(self._formulation.integer_values(configuration)):
            for _ in range(SETTLING_ROUNDS):
                if not self.solver.solve(self.gap / 10).has_solution:
                    break
                configuration = self._formulation.chosen()
                if not self._formulation.cut_off_solution(1e-7 * self._usual_loss_kw):
                    break
        return configuration

    def _consider(self, configuration: Configuration) -> None:
        objective = check_configuration(self._problem, configuration).objective
        if objective is not None:
            self.plans[configuration] = objective
