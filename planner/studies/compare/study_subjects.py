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
from planner.studies.commit import checker as commitment_checker
from planner.studies.commit import encoding as commitment_encoding
from planner.studies.commit import problem as commitment
from planner.studies.dispatch import checker as dispatch_checker
from planner.studies.dispatch import encoding as dispatch_encoding
from planner.studies.dispatch import problem as dispatch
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


@dataclass(frozen=True, eq=False)
class DispatchSubject:
    name: str
    problem: dispatch.Problem

    def identity(self) -> object:
        problem = self.problem
        return problem.fleet.identity(), problem.demand_mw, problem.fuel_weight, problem.emission_weight

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return encoded_contest(dispatch_encoding.Encoding(self.problem), self._objective)

    def _objective(self, outputs: dispatch.Outputs) -> float | None:
        checked = dispatch_checker.check_dispatch(self.problem.fleet, self.problem.demand_mw, outputs)
        return None if checked.violations else checked.objective(*self.problem.weights)


@dataclass(frozen=True, eq=False)
class CommitmentSubject:
    name: str
    problem: commitment.Problem

    def identity(self) -> object:
        return self.problem.fleet.identity(), len(self.problem.units), self.problem.reserve_mw.tolist()

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return encoded_contest(commitment_encoding.Encoding(self.problem), self._objective)

    def _objective(self, schedule: commitment.Schedule) -> float | None:
        checked = commitment_checker.check_schedule(self.problem, schedule)
        return None if checked.violations else checked.cost
