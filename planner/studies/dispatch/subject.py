"""A dispatch problem as the subject of a comparison of algorithms."""

from dataclasses import dataclass

import numpy as np

from planner.optimisation.contests import Contest, encoded_contest
from planner.studies.dispatch.checker import check_dispatch
from planner.studies.dispatch.encoding import Encoding
from planner.studies.dispatch.problem import Dispatch, Problem


@dataclass(frozen=True, eq=False)
class DispatchSubject:
    name: str
    problem: Problem

    def identity(self) -> object:
        problem = self.problem
        return problem.fleet.identity(), problem.demand_mw, problem.weights.fuel, problem.weights.emission

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return encoded_contest(Encoding(self.problem), self._objective)

    def _objective(self, outputs: Dispatch) -> float | None:
        checked = check_dispatch(self.problem.fleet, self.problem.demand_mw, outputs)
        if checked.violations:
            return None
        return checked.objective(*self.problem.weights)
