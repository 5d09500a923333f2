"""Solve the dispatch model, refining it until its bound meets a re-costed dispatch."""

from contextlib import suppress

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock, OutOfTime
from planner.optimisation.refinement import Refinement
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import held
from planner.optimisation.thermal_checks import TOLERANCE_MW
from planner.studies.dispatch.checker import check_dispatch
from planner.studies.dispatch.encoding import Encoding
from planner.studies.dispatch.exact.model import DispatchFormulation
from planner.studies.dispatch.polish import polish
from planner.studies.dispatch.problem import Dispatch


class DispatchRefinement(Refinement[Dispatch]):
    first_gap = 1e-4

    def __init__(
        self, formulation: DispatchFormulation, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(formulation.model, settings, clock, extended=extended)
        self.scale = formulation.scale
        self._formulation = formulation
        self._problem = formulation.problem
        self._repair = Encoding(formulation.problem).balanced

    def use_solution(self) -> bool:
        formulation = self._formulation
        outputs = formulation.outputs()
        was_cut = formulation.refine_at_solution(self._curve_tolerance(), self._loss_tolerance_mw())
        repaired = self._repair(outputs)
        polished = self._repair(self._polished(repaired))
        formulation.make_exact_at(np.array(polished))
        # A user's model may be solved again or written, so it is never left half built.
        with suppress(OutOfTime):
            formulation.rebuild(Clock() if self.extended else self.clock)

        if self.extended:
            within_limits = np.clip(outputs, self._problem.least_mw, self._problem.most_mw)
            self._consider(tuple(within_limits.tolist()))
            for plan in (polished, repaired):
                if self._model_allows(plan):
                    self._consider(plan)
        else:
            self._consider(repaired)
            self._consider(polished)
        return was_cut

    def _curve_tolerance(self) -> float:
        if not np.isfinite(self.bound):
            return 0.0
        objective_size = abs(self.best_value or self.bound) / self.scale
        return self.gap / 10 * objective_size

    def _loss_tolerance_mw(self) -> float:
        if self.extended:
            # A user's constraints may rule out any repaired dispatch, so the model's solution must come to balance.
            return TOLERANCE_MW / 4
        return self.gap / 20 * self._problem.demand_mw

    def _polished(self, outputs: Dispatch) -> Floats:
        return polish(self._problem, outputs, self.clock)

    def _consider(self, outputs: Dispatch) -> None:
        problem = self._problem
        checked = check_dispatch(problem.fleet, problem.demand_mw, outputs)
        if not checked.violations:
            self.plans[outputs] = self.scale * checked.objective(*problem.weights)

    def _model_allows(self, outputs: Dispatch) -> bool:
        variables = self._formulation.model.output_mw.values()
        with held(zip(variables, outputs, strict=True)) as possible:
            return possible and self.solver.solve(1.0).has_solution
