"""The options of `minimise`. It has no command, since its function comes from Python."""

from dataclasses import dataclass
from typing import Annotated

from metaheuristics.algorithm import Algorithm
from metaheuristics.functions.function import Function
from planner.framework.common_options import Seed
from planner.framework.options import Number, Option
from planner.optimisation.searching import DEFAULT_EVALUATIONS


@dataclass(frozen=True)
class OnFunction:
    function: Annotated[Function, Option("FUNCTION", "What to minimise, and the box to search.")]


@dataclass(frozen=True, kw_only=True)
class MinimiseOptions(OnFunction):
    method: Annotated[str | Algorithm, Option("NAME", "An algorithm's name, or your own algorithm.")] = "lshade-spacma"
    evaluations: Annotated[int, Option("N", "The budget of the run.", Number(1, whole=True))] = DEFAULT_EVALUATIONS
    seed: Seed = 0
