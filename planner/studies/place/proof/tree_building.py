"""From a placement problem to its tree."""

import numpy as np

from networks.flow.feeder import Feeder
from planner.optimisation.branch_flow.network import ratings_of, voltage_limits
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.tree import Tree


def size_price(problem: Problem) -> float:
    """In units of loss, for each unit of size."""
    objective = problem.objective
    if not objective.per_loss_kw:
        return 0.0
    return float(objective.per_size_kw / objective.per_loss_kw)


def size_offset(problem: Problem) -> float:
    return float(max(-size_price(problem), 0.0) * problem.max_total)


def build_tree(problem: Problem, feeder: Feeder) -> Tree:
    limits = voltage_limits(feeder)
    ratings = ratings_of(feeder)
    return Tree(
        parent=feeder.parent,
        r=feeder.impedance.real.copy(),
        x=feeder.impedance.imag.copy(),
        p_demand=feeder.demand.real.copy(),
        q_demand=feeder.demand.imag.copy(),
        p_spread=np.zeros(len(feeder.bus)),
        q_spread=np.zeros(len(feeder.bus)),
        conductance=feeder.shunt.real.copy(),
        susceptance=feeder.shunt.imag.copy(),
        iron=feeder.iron,
        v_low=limits.low,
        v_high=limits.high,
        kvar_per_kw=float(problem.technology.kvar_per_kw),
        max_total=float(problem.max_total),
        size_price=size_price(problem),
        offset=size_offset(problem),
        rated_link=ratings.link,
        rated_end=ratings.end,
        rated_share=ratings.share,
        rated_shunt=ratings.shunt,
        rated_in_amperes=ratings.in_amperes,
    )
