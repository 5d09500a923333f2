"""The studies as subjects. They stand apart so that a worker on a plain function starts without importing them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from networks.graph_tables import graph_rows
from planner.framework.checks import InputChecks
from planner.framework.common_options import Outputs
from planner.framework.options import not_at_default
from planner.framework.workers import SentWithoutCaches
from planner.optimisation.contests import Contest, encoded_contest
from planner.studies.place import checker as placement_checker
from planner.studies.place import request as placement
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.search import encoding as placement_encoding


@dataclass(eq=False)
class PlacementSubject(SentWithoutCaches):
    name: str
    graph: Any
    request: PlaceQuestion

    def identity(self) -> object:
        return graph_rows(self.graph), self.graph.graph, not_at_default(self.request)

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return self._contest

    @cached_property
    def _contest(self) -> Contest:
        problem = placement.prepare(self.graph, self.request, InputChecks(), Outputs()).problem
        return encoded_contest(
            placement_encoding.Encoding(problem), lambda plan: placement_checker.check_plan(problem, plan).objective
        )
