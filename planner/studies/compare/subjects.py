"""What algorithms are compared on. A subject holds all its data, so that it can be sent to another machine."""

import hashlib
import json
from dataclasses import dataclass

import numpy as np

from metaheuristics.functions.function import Function
from planner.optimisation.contests import Contest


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
