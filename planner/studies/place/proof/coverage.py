"""What each way of proving can prove. A problem with any trait that is not on a method's list gets no bound from it."""

import math
from enum import Enum

from networks.flow.balanced import HELD_VOLTAGE, MESHED, NEGATIVE_RESISTANCE, RADIAL
from networks.model import UNBALANCED
from planner.optimisation.coverage import first_obstacle
from planner.studies.place.problem.definition import Problem

STABILITY = "objective with voltage stability"
WITHOUT_LOSS = "objective without the loss"
PROFILE = "several periods"
FEEDER_WITH_GAIN = "negative resistance on a radial feeder"
LONG_PROFILE = "more periods than the nodal proof can take"
# The nodal proof solves every period for each set of sites. This allows a year of hours on about 35 buses.
MOST_NODAL_VOLTAGES = 320_000
LARGE_UNBALANCED = "more work than the unbalanced proof can do"
MOST_UNBALANCED_POINTS = 600
# That proof bounds about this many boxes for each unit of each set, and a box costs about (points + 100)^2.
BOXES_FOR_EACH_UNIT = 6
MOST_UNBALANCED_WORK = 4e9


class Prover(Enum):
    """Each one's value is the traits that it covers."""

    BRANCHING = frozenset({RADIAL, PROFILE, LONG_PROFILE})
    PYOMO_MODEL = frozenset({RADIAL, HELD_VOLTAGE, WITHOUT_LOSS})
    NODAL = frozenset({RADIAL, MESHED, HELD_VOLTAGE, NEGATIVE_RESISTANCE, WITHOUT_LOSS, PROFILE})
    CUT_MODEL = frozenset({MESHED, HELD_VOLTAGE, NEGATIVE_RESISTANCE, WITHOUT_LOSS})
    ENCLOSING = frozenset({UNBALANCED})
    TRYING_EVERY_PLAN = frozenset(
        {RADIAL, PROFILE, LONG_PROFILE, WITHOUT_LOSS, STABILITY, NEGATIVE_RESISTANCE, FEEDER_WITH_GAIN}
    )

    def covers(self, problem: Problem) -> bool:
        return traits_of(problem).keys() <= self.value

    def obstacle(self, problem: Problem) -> str:
        """The reason that comes with the first trait that this does not cover, if there is one."""
        return first_obstacle(traits_of(problem), self.value)


def traits_of(problem: Problem) -> dict[str, str]:
    """Each trait, with the reason to give where it stands in the way of a bound."""
    traits = {}
    if problem.objective.per_index:
        traits[STABILITY] = "the objective includes voltage stability, which the bounds do not cover"
    traits |= problem.model.traits
    if not problem.objective.per_loss_kw:
        traits[WITHOUT_LOSS] = "the objective does not include the loss"
    if not problem.is_snapshot:
        traits[PROFILE] = (
            "over a profile, this needs an objective that includes the loss, and no generator that holds a voltage"
        )
        if len(problem.horizon.distinct) * len(problem.layout.buses) > MOST_NODAL_VOLTAGES:
            traits[LONG_PROFILE] = (
                "over so many periods and buses, the bounds need a radial feeder, an objective that includes the loss, "
                "and no generator that holds a voltage"
            )
    if RADIAL in traits and NEGATIVE_RESISTANCE in traits:
        traits[FEEDER_WITH_GAIN] = "a branch has negative resistance or conductance, which the bounds do not cover"
    if UNBALANCED in traits:
        traits |= _unbalanced_traits(problem)
    return traits


def _unbalanced_traits(problem: Problem) -> dict[str, str]:
    if not problem.is_snapshot:
        return {PROFILE: "on an unbalanced feeder the bound covers one operating point, not a profile"}
    point_count = len(problem.model.limits.points)
    box_count = math.comb(len(problem.candidates), problem.count) * BOXES_FOR_EACH_UNIT**problem.count
    if point_count > MOST_UNBALANCED_POINTS or box_count * (point_count + 100) ** 2 > MOST_UNBALANCED_WORK:
        return {LARGE_UNBALANCED: "the feeder is unbalanced, and has too many buses to bound so many units"}
    return {}


def no_bound_reason(problem: Problem) -> str:
    """Empty if a proof covers the problem."""
    if UNBALANCED in problem.model.traits:
        return Prover.ENCLOSING.obstacle(problem)
    return "" if Prover.BRANCHING.covers(problem) else Prover.NODAL.obstacle(problem)


def no_radial_bound_reason(problem: Problem) -> str:
    """For studies that solve many problems, and so use only the proofs on a tree, which are the quick ones."""
    return "" if Prover.BRANCHING.covers(problem) else Prover.PYOMO_MODEL.obstacle(problem)


def no_model_reason(problem: Problem) -> str:
    """Empty if one of the Pyomo models covers the problem."""
    if not problem.is_snapshot:
        return "it covers one operating point, not a profile"
    return (Prover.CUT_MODEL if MESHED in problem.model.traits else Prover.PYOMO_MODEL).obstacle(problem)
