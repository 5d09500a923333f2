"""A reconfiguration as the subject of a comparison of algorithms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.framework.options import not_at_default
from planner.framework.workers import SentWithoutCaches
from planner.optimisation.contests import Contest, encoded_contest
from planner.studies.place import api as place
from planner.studies.reconfigure.checker import check_configuration
from planner.studies.reconfigure.options import ReconfigureQuestion
from planner.studies.reconfigure.request import study_of
from planner.studies.reconfigure.search.encoding import Encoding


@dataclass(eq=False)
class ReconfigurationSubject(SentWithoutCaches):
    """Both fields are plain data. Each process builds its solvers from them."""

    request: place.Request
    question: ReconfigureQuestion

    @property
    def name(self) -> str:
        return self.request.case.network.name

    def identity(self) -> object:
        return *self.request.case.network.identity(), not_at_default(self.question)

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return self._contest

    @cached_property
    def _contest(self) -> Contest:
        problem = study_of(place.study_as_asked(self.request), self.question).problem
        return encoded_contest(Encoding(problem), lambda chosen: check_configuration(problem, chosen).objective)
