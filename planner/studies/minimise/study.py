"""From a user's own function to the best point of one run."""

import numpy as np

from metaheuristics import running
from metaheuristics.functions.function import problem_for_run
from planner.framework.checks import InputChecks
from planner.framework.options import check_declared, takes
from planner.optimisation.algorithms import find_algorithm
from planner.optimisation.functions import check_function
from planner.studies.minimise.options import MinimiseOptions
from planner.studies.minimise.result import MinimiseResult


@takes(MinimiseOptions)
def minimise(options: MinimiseOptions) -> MinimiseResult:
    """One run on your own function. `method` is an algorithm's name, or an algorithm of your own."""
    checks = InputChecks()
    check_function(options.function, checks)
    check_declared(options, checks)
    algorithm = find_algorithm("method", options.method, checks)
    checks.raise_faults()
    assert algorithm is not None

    noise = np.random.default_rng([options.seed, 1])
    problem = problem_for_run(options.function, options.evaluations, noise)
    run = running.minimise(problem, algorithm, options.evaluations, options.seed)
    point = [] if run.best_point is None else run.best_point.tolist()
    return MinimiseResult(point=point, objective=run.best_fitness, evaluations=run.spent)
