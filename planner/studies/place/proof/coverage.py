"""What each way of proving can prove. A problem with any trait that is not on a method's list gets no bound from it."""

from enum import Enum

from networks.flow.balanced import HELD_VOLTAGE, NEGATIVE_RESISTANCE, RADIAL, BalancedModel
from networks.flow.feeder import Feeder
from networks.flow.solve import PowerFlow
from planner.studies.place.problem.definition import Problem

STABILITY = "objective with voltage stability"
WITHOUT_LOSS = "objective without the loss"
PROFILE = "several periods"


class Prover(Enum):
    """Each one's value is the traits that it covers."""

    BRANCHING = frozenset({RADIAL, PROFILE})
    PYOMO_MODEL = frozenset({RADIAL, HELD_VOLTAGE, WITHOUT_LOSS})
    TRYING_EVERY_PLAN = frozenset({RADIAL, PROFILE, WITHOUT_LOSS, STABILITY, NEGATIVE_RESISTANCE})

    def covers(self, problem: Problem) -> bool:
        return traits_of(problem).keys() <= self.value

    def obstacle(self, problem: Problem) -> str:
        """The reason that comes with the first trait that this does not cover, if there is one."""
        for trait, reason in traits_of(problem).items():
            if trait not in self.value:
                return reason
        return ""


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
            "over a profile, the bounds need an objective that includes the loss, and no generator that holds a voltage"
        )
    return traits


def no_bound_reason(problem: Problem) -> str:
    """Empty if branching or the Pyomo model covers the problem."""
    return "" if Prover.BRANCHING.covers(problem) else Prover.PYOMO_MODEL.obstacle(problem)


def power_flow_of(problem: Problem) -> PowerFlow:
    """For a proof that covers the problem, and so may look behind the network's interface."""
    assert isinstance(problem.model, BalancedModel)
    return problem.model.power_flow


def feeder_of(problem: Problem) -> Feeder:
    feeder = power_flow_of(problem).feeder
    assert feeder is not None
    return feeder
