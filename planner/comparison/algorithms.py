"""The list of algorithms, and one run of any of them on a user's own function."""

import dataclasses
import inspect
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from metaheuristics import search
from metaheuristics.catalogue import ALGORITHMS, FRONT_ALGORITHMS, is_installed
from metaheuristics.functions.function import Function
from planner.comparison.request import check_function
from planner.options import Options
from planner.results import Result
from planner.searching import DEFAULT_EVALUATIONS
from reports.document import Block, Paragraph


@dataclass(frozen=True, kw_only=True, eq=False)
class AlgorithmList(Result):
    """`algorithms` has the columns name, source, parameters (each with its default) and installed."""

    algorithms: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        lines = []
        for name, source, parameters, installed in self.algorithms.itertuples(index=False):
            lines.append(f"{name:<16}{source}" + ("" if installed else " Needs the extra 'rivals'."))
            settings = (
                f"{key}={value:.4g}" if isinstance(value, float) else f"{key}={value}"
                for key, value in parameters.items()
            )
            lines += [" " * 16 + "  ".join(settings)] * bool(parameters)
        return [
            *map(Paragraph, lines),
            Paragraph("\nSet parameters after the name, as in eo:population=50:exploration=1.5"),
        ]


@dataclass(frozen=True, kw_only=True, eq=False)
class MinimiseResult(Result):
    point: list[float]
    objective: float
    evaluations: int

    def _summary(self) -> Sequence[Block]:
        return [Paragraph(f"{self.objective:.10g} after {self.evaluations:,} evaluations, at {np.array(self.point)}")]


def algorithms() -> AlgorithmList:
    """Every algorithm, with its source and its parameters."""
    rows = [
        {
            "name": name,
            "source": inspect.cleandoc(kind.__doc__).splitlines()[0],
            "parameters": dataclasses.asdict(kind()),
            "installed": is_installed(name),
        }
        for name, kind in (ALGORITHMS | FRONT_ALGORITHMS).items()
    ]
    return AlgorithmList(algorithms=pd.DataFrame(rows))


def minimise(
    function: Function, *, method: object = "lshade-spacma", evaluations: int = DEFAULT_EVALUATIONS, seed: int = 0
) -> MinimiseResult:
    """One run on your own function. `method` is an algorithm's name, or an algorithm of your own."""
    options = Options()
    check_function(function, options)
    options.number("evaluations", evaluations, 1, whole=True)
    options.number("seed", seed, 0, whole=True)
    algorithm = options.algorithm("method", method)
    options.raise_faults()
    assert algorithm is not None
    run = search.minimise(
        function._problem(evaluations, np.random.default_rng([seed, 1])), algorithm, evaluations, seed
    )
    return MinimiseResult(
        point=[] if run.best_point is None else run.best_point.tolist(),
        objective=run.best_fitness,
        evaluations=run.spent,
    )
