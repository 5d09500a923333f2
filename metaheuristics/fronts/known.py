"""Test problems whose fronts are known, from pymoo: ZDT1 to ZDT3 in 30 variables, and DTLZ2 in 12."""

import numpy as np

from metaheuristics.fronts.archive import FrontProblem
from metaheuristics.search import Floats, Scores

KNOWN_FRONTS = ("zdt1", "zdt2", "zdt3", "dtlz2")


def known_front(name: str) -> tuple[FrontProblem, Floats]:
    """The problem, and about a thousand points on its front."""
    from pymoo.problems import get_problem
    from pymoo.util.ref_dirs import get_reference_directions

    if name == "dtlz2":
        problem = get_problem(name, n_var=12, n_obj=3)
        front = problem.pareto_front(get_reference_directions("das-dennis", 3, n_partitions=43), use_cache=False)
    else:
        problem = get_problem(name)
        front = problem.pareto_front(1000, use_cache=False)

    def objective(points: Floats) -> Scores:
        return Scores(problem.evaluate(points), violation=np.zeros(len(points)))

    return FrontProblem(objective, problem.xl, problem.xu), front
