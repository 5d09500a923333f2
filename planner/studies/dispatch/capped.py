"""Dispatch under caps on other objectives: the epsilon constraints of a Pareto front."""

from collections.abc import Sequence

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.optimisation.settings import SolveSettings
from planner.studies.dispatch.checker import check_dispatch
from planner.studies.dispatch.milp import DispatchRefinement
from planner.studies.dispatch.model import DispatchFormulation, objective_scale
from planner.studies.dispatch.pieces import Underestimate
from planner.studies.dispatch.polish import Cap, polish
from planner.studies.dispatch.problem import Outputs, Problem

# The share of a cap by which the model's curves may lie too low.
CAP_TOLERANCE = 1e-8


class CappedFormulation(DispatchFormulation):
    """Each capped objective is underestimated too, so the model keeps every dispatch that meets the caps."""

    def __init__(self, problem: Problem, caps: Sequence[Cap]) -> None:
        self.caps = caps
        self._under_caps = [[Underestimate(cap.problem, u) for u in range(len(problem.fleet.units))] for cap in caps]
        super().__init__(problem, grouped=False)

    def rebuild(self) -> None:
        super().rebuild()
        block = self.model.approximation
        for (problem, ceiling), underestimates in zip(self.caps, self._under_caps, strict=True):
            scale = objective_scale(problem)
            pairs = zip(self.model.output_mw.values(), underestimates, strict=True)
            block.rules.add(sum(self._curve(block, *pair, 1, scale)[1] for pair in pairs) <= scale * ceiling)

    def _refine_curves(self, outputs: Floats, tolerance: float) -> bool:
        changed = super()._refine_curves(outputs, tolerance)
        for cap, underestimates in zip(self.caps, self._under_caps, strict=True):
            for underestimate, p in zip(underestimates, outputs.tolist(), strict=True):
                changed |= underestimate.refine(p, CAP_TOLERANCE * abs(cap.ceiling) / len(outputs))
        return changed


class CappedRefinement(DispatchRefinement):
    def __init__(self, problem: Problem, caps: Sequence[Cap], settings: SolveSettings, clock: Clock) -> None:
        super().__init__(CappedFormulation(problem, caps), settings, clock)
        self._caps = caps

    def _polished(self, outputs: Outputs) -> Floats:
        return polish(self._problem, outputs, self._caps)

    def _consider(self, outputs: Outputs) -> None:
        checked = check_dispatch(self._problem.fleet, self._problem.demand_mw, outputs)
        if np.all([checked.objective(*cap.problem.weights) <= cap.ceiling for cap in self._caps]):
            super()._consider(outputs)
