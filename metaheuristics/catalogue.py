"""Every algorithm, by the name that users type."""

import dataclasses
from importlib.util import find_spec
from typing import Any

from metaheuristics import compact_equilibrium, compact_rivals, swarms, wrapped
from metaheuristics.algorithm import Algorithm
from metaheuristics.benchmarking import Benchmarking
from metaheuristics.differential_strategy import DifferentialStrategy
from metaheuristics.equilibrium import EquilibriumOptimiser
from metaheuristics.fronts.group_search import ChaoticGroupSearch, LevyGroupSearch
from metaheuristics.fronts.nsga import Nsga2
from metaheuristics.genetic import Genetic
from metaheuristics.group_search import GroupSearch
from metaheuristics.parameters import ParameterError, parse
from metaheuristics.predator_prey import PredatorPrey
from metaheuristics.random_search import RandomSearch
from metaheuristics.spacma import LshadeSpacma

ALGORITHMS: dict[str, Any] = {
    "eo": EquilibriumOptimiser,
    "ceo": compact_equilibrium.CompactEquilibrium,
    "pceo-public": compact_equilibrium.PublicParallelEquilibrium,
    "pceo-private": compact_equilibrium.PrivateParallelEquilibrium,
    "sba": Benchmarking,
    "epps": PredatorPrey,
    "jso": wrapped.Jso,
    "lshade-cnepsin": wrapped.LshadeCnEpSin,
    "lshade-spacma": LshadeSpacma,
    "des": DifferentialStrategy,
    "ccs": compact_rivals.CompactCuckoo,
    "cpso": compact_rivals.CompactSwarm,
    "cba": compact_rivals.CompactBat,
    "cde": compact_rivals.CompactDifferential,
    "pso": swarms.ParticleSwarm,
    "ga": Genetic,
    "boa": swarms.Butterflies,
    "gsa": swarms.Gravitation,
    "gwo": swarms.GreyWolves,
    "gso": GroupSearch,
    "spso": swarms.StandardSwarm,
    "cma-es": wrapped.CmaEs,
    "de": wrapped.DifferentialEvolution,
    "random": RandomSearch,
}
FRONT_ALGORITHMS: dict[str, Any] = {
    "mgso-acl": LevyGroupSearch,
    "mgsoacc": ChaoticGroupSearch,
    "nsga2": Nsga2,
    "random": RandomSearch,
}
INSTALL_RIVALS = "needs the extra 'rivals': pip install \"grid-planner[rivals]\""


def is_installed(name: str) -> bool:
    needs_minionpy = issubclass((ALGORITHMS | FRONT_ALGORITHMS)[name], wrapped.Minion)
    return not needs_minionpy or find_spec("minionpy") is not None


def make_algorithm(spec: str, *, fronts: bool = False) -> Algorithm:
    """From a name and any parameters, such as `eo:population=50:exploration=1.5`."""
    name, *settings = (part.strip() for part in spec.split(":"))
    known = FRONT_ALGORITHMS if fronts else ALGORITHMS
    if name in FRONT_ALGORITHMS and name not in known:
        raise ParameterError(f"{name} searches for a front; use it with pareto, or compare it with others that do")
    if name not in known:
        raise ParameterError(f"'{name}' is not one of the algorithms {', '.join(known)}")
    if not is_installed(name):
        raise ParameterError(f"{name} {INSTALL_RIVALS}")
    fields = {field.name: field for field in dataclasses.fields(known[name])}
    values = {}
    for setting in settings:
        key, _, text = setting.partition("=")
        field = fields.get(key.strip().replace("-", "_"))
        if field is None:
            raise ParameterError(f"{name} has no parameter '{key}'; it has {', '.join(fields) or 'none'}")
        values[field.name] = parse(field, text.strip())
    return known[name](**values)
