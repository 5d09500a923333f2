"""A placement as the subject of a comparison of algorithms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.framework.options import not_at_default
from planner.framework.workers import SentWithoutCaches
from planner.optimisation.contests import Contest, encoded_contest
from planner.studies.place.checker import check_plan
from planner.studies.place.request import Request, study_as_asked
from planner.studies.place.search.encoding import Encoding


@dataclass(eq=False)
class PlacementSubject(SentWithoutCaches):
    """The request is plain data, whatever format its network came in. Each process builds its solvers from it."""

    request: Request

    @property
    def name(self) -> str:
        return self.request.case.network.name

    def identity(self) -> object:
        return *self.request.case.network.identity(), not_at_default(self.request.question)

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return self._contest

    @cached_property
    def _contest(self) -> Contest:
        problem = study_as_asked(self.request).problem
        return encoded_contest(Encoding(problem), lambda plan: check_plan(problem, plan).objective)
