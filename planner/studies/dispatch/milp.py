"""Solve the dispatch model, refining it until its bound meets a re-costed dispatch."""

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.optimisation.refinement import Refinement
from planner.optimisation.settings import SolveSettings
from planner.optimisation.solvers import held
from planner.studies.dispatch.checker import TOLERANCE_MW, check_dispatch
from planner.studies.dispatch.encoding import Encoding
from planner.studies.dispatch.model import DispatchFormulation
from planner.studies.dispatch.polish import polish
from planner.studies.dispatch.problem import Outputs


class DispatchRefinement(Refinement[Outputs]):
    first_gap = 1e-4

    def __init__(
        self, built: DispatchFormulation, settings: SolveSettings, clock: Clock, *, extended: bool = False
    ) -> None:
        super().__init__(built.model, settings, clock, extended=extended)
        self._built, self._problem, self._repair = built, built.problem, Encoding(built.problem).balanced
        self.scale = built.scale

    def use_solution(self) -> bool:
        built, problem, outputs = self._built, self._problem, self._built.outputs()
        size = abs(self.best_value or self.bound if np.isfinite(self.bound) else 0.0) / built.scale
        # A user's constraints may rule out any repaired dispatch, so the model's own must come to balance.
        tolerance_mw = TOLERANCE_MW / 4 if self.extended else self.gap / 20 * problem.demand_mw
        was_cut = built.refine_at_solution(self.gap / 10 * size, tolerance_mw)
        repaired = self._repair(outputs)
        polished = self._repair(self._polished(repaired))
        built.touch(np.array(polished))
        built.rebuild()
        self._consider(tuple(np.clip(outputs, *problem.limits).tolist()) if self.extended else repaired)
        for plan in (polished, repaired) if self.extended else (polished,):
            if not self.extended or self._allows(np.array(plan)):
                self._consider(plan)
        return was_cut

    def _polished(self, outputs: Outputs) -> Floats:
        return polish(self._problem, outputs)

    def _consider(self, outputs: Outputs) -> None:
        problem = self._problem
        checked = check_dispatch(problem.fleet, problem.demand_mw, outputs)
        if not checked.violations:
            self.plans[outputs] = self._built.scale * checked.objective(*problem.weights)

    def _allows(self, outputs: Floats) -> bool:
        with held(zip(self._built.model.output_mw.values(), outputs.tolist(), strict=True)) as possible:
            return possible and self.solver.solve(1.0).has_solution
