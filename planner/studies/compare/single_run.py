"""One run of any algorithm on a user's own function."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metaheuristics import search
from metaheuristics.functions.function import Function
from planner.framework.checks import InputChecks
from planner.framework.options import Number
from planner.framework.results import Result
from planner.optimisation.algorithms import find_algorithm
from planner.optimisation.searching import DEFAULT_EVALUATIONS
from planner.studies.compare.request import check_function
from reports.document import Block, Paragraph


@dataclass(frozen=True, kw_only=True, eq=False)
class MinimiseResult(Result):
    point: list[float]
    objective: float
    evaluations: int

    def _summary(self) -> Sequence[Block]:
        return [Paragraph(f"{self.objective:.10g} after {self.evaluations:,} evaluations, at {np.array(self.point)}")]


def minimise(
    function: Function, *, method: object = "lshade-spacma", evaluations: int = DEFAULT_EVALUATIONS, seed: int = 0
) -> MinimiseResult:
    """One run on your own function. `method` is an algorithm's name, or an algorithm of your own."""
    checks = InputChecks()
    check_function(function, checks)
    checks.require("evaluations", evaluations, Number(1, whole=True))
    checks.require("seed", seed, Number(0, whole=True))
    algorithm = find_algorithm("method", method, checks)
    checks.raise_faults()
    assert algorithm is not None
    run = search.minimise(
        function._problem(evaluations, np.random.default_rng([seed, 1])), algorithm, evaluations, seed
    )
    return MinimiseResult(
        point=[] if run.best_point is None else run.best_point.tolist(),
        objective=run.best_fitness,
        evaluations=run.spent,
    )
