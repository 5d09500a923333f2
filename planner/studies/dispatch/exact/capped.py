"""Dispatch under caps on other objectives: the epsilon constraints of a Pareto front."""

from collections.abc import Sequence

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.optimisation.settings import SolveSettings
from planner.studies.dispatch.checker import check_dispatch
from planner.studies.dispatch.exact import piecewise
from planner.studies.dispatch.exact.model import DispatchFormulation, objective_scale
from planner.studies.dispatch.exact.pieces import Underestimate
from planner.studies.dispatch.exact.refinement import DispatchRefinement
from planner.studies.dispatch.polish import Cap, polish
from planner.studies.dispatch.problem import Dispatch, Problem

# The share of a cap by which the model's curves may lie too low.
CAP_TOLERANCE = 1e-8


class CappedFormulation(DispatchFormulation):
    """Each capped objective is underestimated too, so the model keeps every dispatch that meets the caps."""

    def __init__(self, problem: Problem, caps: Sequence[Cap]) -> None:
        units = range(len(problem.fleet.units))
        self._underestimates_by_cap = {cap: [Underestimate(cap.problem, unit) for unit in units] for cap in caps}
        super().__init__(problem, grouped=False)

    def rebuild(self, clock: Clock) -> None:
        super().rebuild(clock)
        block = self.model.approximation
        for cap, underestimates in self._underestimates_by_cap.items():
            scale = objective_scale(cap.problem)
            values = [
                piecewise.add_curve(block, output_mw, underestimate, scale).value
                for output_mw, underestimate in zip(self.model.output_mw.values(), underestimates, strict=True)
            ]
            block.rules.add(sum(values) <= scale * cap.ceiling)

    def _refine_curves(self, outputs: Floats, tolerance: float) -> bool:
        changed = super()._refine_curves(outputs, tolerance)
        for cap, underestimates in self._underestimates_by_cap.items():
            unit_tolerance = CAP_TOLERANCE * abs(cap.ceiling) / len(outputs)
            for underestimate, p_mw in zip(underestimates, outputs.tolist(), strict=True):
                changed |= underestimate.refine(p_mw, unit_tolerance)
        return changed


class CappedRefinement(DispatchRefinement):
    def __init__(self, problem: Problem, caps: Sequence[Cap], settings: SolveSettings, clock: Clock) -> None:
        super().__init__(CappedFormulation(problem, caps), settings, clock)
        self._caps = caps

    def _polished(self, outputs: Dispatch) -> Floats:
        return polish(self._problem, outputs, self.clock, self._caps)

    def _consider(self, outputs: Dispatch) -> None:
        checked = check_dispatch(self._problem.fleet, self._problem.demand_mw, outputs)
        if all(checked.objective(*cap.problem.weights) <= cap.ceiling for cap in self._caps):
            super()._consider(outputs)
