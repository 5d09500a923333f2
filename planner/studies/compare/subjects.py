"""What algorithms are compared on. A subject holds all its data, so that it can be sent to another machine."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from metaheuristics import search
from metaheuristics.functions.function import Function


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
