"""The half of the rivals benchmark that runs in mealpy's own environment. It prints JSON."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from mealpy import EO, GA, GWO, PSO, FloatVar

from metaheuristics.functions.suites import find_functions

POPULATION = 30
MODELS = {
    "eo": lambda epochs: EO.OriginalEO(epochs, POPULATION),
    "gwo": lambda epochs: GWO.OriginalGWO(epochs, POPULATION),
    "pso": lambda epochs: PSO.OriginalPSO(epochs, POPULATION, c1=2.0, c2=2.0, w=0.9),
    "ga": lambda epochs: GA.EliteSingleGA(epochs, POPULATION, pc=0.4, pm=0.5, selection="tournament", mutation="flip"),
}


def solve(
    name: str, objective: Callable[[Any], float], lower: Any, upper: Any, evaluations: int, seed: int
) -> tuple[float, float]:
    """The best value within the budget, and the time for each evaluation."""
    values: list[float] = []

    def counted(point: Any) -> float:
        values.append(objective(point))
        return values[-1]

    problem = {"obj_func": counted, "bounds": FloatVar(lb=lower, ub=upper), "minmax": "min", "log_to": None}
    started = time.perf_counter()
    MODELS[name](evaluations // POPULATION).solve(problem, seed=seed)
    return min(values[:evaluations]), (time.perf_counter() - started) / len(values)


def main(names: str, dimension: int, evaluations: int, runs: int) -> None:
    def median(name: str, function: Any) -> float:
        found = (
            solve(
                name, lambda x: float(function.objective(x[None])[0]), function.lower, function.upper, evaluations, seed
            )
            for seed in range(runs)
        )
        return float(np.median([value for value, _ in found]))

    medians = {
        name: [median(name, function) for function in find_functions(names, dimension, shifted=True)] for name in MODELS
    }
    box = ([-1.0] * dimension, [1.0] * dimension)
    seconds = {
        name: min(solve(name, lambda x: x[0], *box, evaluations, seed)[1] for seed in range(3))
        for name in ("eo", "gwo")
    }
    print(json.dumps({"medians": medians, "seconds": seconds}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
