"""Plain functions as subjects. This imports no study, so that a worker on a function starts quickly."""

from dataclasses import dataclass

import numpy as np

from metaheuristics import search
from metaheuristics.functions.function import Function, problem_for_run, result_of_run
from planner.optimisation.contests import Contest

SAMPLE_POINTS = 3


@dataclass(frozen=True, eq=False)
class FunctionSubject:
    function: Function

    @property
    def name(self) -> str:
        return self.function.name

    def identity(self) -> object:
        """Code cannot be compared, so the function's values at a few fixed points stand for it."""
        rng = np.random.default_rng(0)
        problem = problem_for_run(self.function, SAMPLE_POINTS, rng)
        shares = rng.random((SAMPLE_POINTS, len(problem.lower)))
        points = problem.lower + shares * (problem.upper - problem.lower)
        values = [f"{cost:.9g}" for cost in problem.objective(points).cost]
        return self.name, problem.lower.tolist(), problem.upper.tolist(), values

    def contest(self, evaluations: int, rng: np.random.Generator) -> Contest:
        problem = problem_for_run(self.function, evaluations, rng)

        def judge(run: search.Evaluator) -> float | None:
            value = result_of_run(self.function, problem, run)
            return value if np.isfinite(value) else None

        return Contest(problem, judge)
