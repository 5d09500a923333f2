"""Every algorithm, by the name that users type."""

from collections.abc import Callable

from metaheuristics.compact_equilibrium import CompactEquilibrium, PrivateParallelEquilibrium, PublicParallelEquilibrium
from metaheuristics.equilibrium import EquilibriumOptimiser
from metaheuristics.predator_prey import PredatorPrey
from metaheuristics.random_search import RandomSearch
from metaheuristics.search import Algorithm

ALGORITHMS: dict[str, Callable[..., Algorithm]] = {
    "eo": EquilibriumOptimiser,
    "ceo": CompactEquilibrium,
    "pceo-public": PublicParallelEquilibrium,
    "pceo-private": PrivateParallelEquilibrium,
    "epps": PredatorPrey,
    "random": RandomSearch,
}
