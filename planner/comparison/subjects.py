"""What algorithms are compared on. A subject holds all its data, so that it can be sent to another machine."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from metaheuristics import search
from metaheuristics.functions.function import Function
from networks.graph_tables import graph_rows
from planner.commitment import checker as commitment_checker
from planner.commitment import encoding as commitment_encoding
from planner.commitment import problem as commitment
from planner.dispatch import checker as dispatch_checker
from planner.dispatch import encoding as dispatch_encoding
from planner.dispatch import problem as dispatch
from planner.options import Options
from planner.outputs import Outputs
from planner.placement import checker as placement_checker
from planner.placement import encoding as placement_encoding
from planner.placement import request as placement
from planner.provenance import not_at_default
from planner.searching import Encoding
from planner.workers import SentWithoutCaches


class Contest(NamedTuple):
    """One run's problem. `judge` gives the checked objective of the run's best point, or None if that is infeasible.

    Judging a front also fills in `indicators`.
    """

    problem: search.Problem
    judge: Callable[[search.Evaluator], float | None]
    scale: float = 1.0
    indicators: dict[str, float] | None = None


class Subject(Protocol):
    @property
    def name(self) -> str: ...

    def identity(self) -> object:
        """Whatever decides the runs' results, as data."""

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest: ...


def fingerprint(identity: object) -> str:
    return hashlib.sha256(json.dumps(identity, sort_keys=True, default=repr).encode()).hexdigest()


def _encoded(encoding: Encoding[Any], objective_of: Callable[[Any], float | None]) -> Contest:
    def judge(run: search.Evaluator) -> float | None:
        return None if run.best_point is None else objective_of(encoding.plan(run.best_point))

    return Contest(encoding.search_problem, judge, encoding.scale)


@dataclass(eq=False)
class PlacementSubject(SentWithoutCaches):
    name: str
    graph: Any
    request: placement.Request

    def identity(self) -> object:
        return graph_rows(self.graph), self.graph.graph, not_at_default(self.request)

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        return self._contest

    @cached_property
    def _contest(self) -> Contest:
        problem = placement.prepare(self.graph, self.request, Options(), Outputs()).problem
        return _encoded(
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
        return _encoded(dispatch_encoding.Encoding(self.problem), self._objective)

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
        return _encoded(commitment_encoding.Encoding(self.problem), self._objective)

    def _objective(self, schedule: commitment.Schedule) -> float | None:
        checked = commitment_checker.check_schedule(self.problem, schedule)
        return None if checked.violations else checked.cost


@dataclass(frozen=True, eq=False)
class FunctionSubject:
    function: Function

    @property
    def name(self) -> str:
        return self.function.name

    def identity(self) -> object:
        """Code cannot be compared, so the function's values at a few fixed points stand for it."""
        rng = np.random.default_rng(0)
        problem = self.function._problem(3, rng)
        points = problem.lower + rng.random((3, len(problem.lower))) * (problem.upper - problem.lower)
        return (
            self.name,
            problem.lower.tolist(),
            problem.upper.tolist(),
            [f"{cost:.9g}" for cost in problem.objective(points).cost],
        )

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        problem = self.function._problem(evaluations, rng)
        return Contest(
            problem, lambda run: value if np.isfinite(value := self.function._result(problem, run)) else None
        )
