"""A commitment problem as the subject of a comparison of algorithms."""

from dataclasses import dataclass

import numpy as np

from planner.optimisation.contests import Contest, encoded_contest
from planner.studies.commit.checker import check_schedule
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.search.encoding import Encoding


@dataclass(frozen=True, eq=False)
class CommitmentSubject:
    name: str
    problem: Problem

    def identity(self) -> object:
        problem = self.problem
        return problem.fleet.identity(), len(problem.units), problem.reserve_mw.tolist()

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return encoded_contest(Encoding(self.problem), self._objective)

    def _objective(self, schedule: Schedule) -> float | None:
        checked = check_schedule(self.problem, schedule)
        if checked.violations:
            return None
        return checked.cost
