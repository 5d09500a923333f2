"""NSGA-II from the library pymoo, held to our evaluator and our random numbers."""

from dataclasses import dataclass

import numpy as np

from metaheuristics.fronts.archive import FrontEvaluator
from metaheuristics.parameters import number


@dataclass(frozen=True, kw_only=True)
class Nsga2:
    """NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), for fronts, from pymoo with its usual operators."""

    population: int = number(100, 4)

    def run(self, evaluate: FrontEvaluator, rng: np.random.Generator) -> None:
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.core.problem import Problem
        from pymoo.core.termination import NoTermination
        from pymoo.problems.static import StaticProblem

        first = rng.uniform(-1, 1, (self.population, evaluate.dimension))
        values, violation = evaluate.vectors(first)
        problem = Problem(n_var=evaluate.dimension, n_obj=values.shape[1], n_ieq_constr=1, xl=-1.0, xu=1.0)
        search = NSGA2(pop_size=self.population, sampling=first)
        search.setup(problem, termination=NoTermination(), seed=int(rng.integers(2**31 - 1)))
        members = search.ask()
        while True:
            search.evaluator.eval(StaticProblem(problem, F=values, G=violation[:, None]), members)
            search.tell(infills=members)
            members = search.ask()
            values, violation = evaluate.vectors(members.get("X"))
