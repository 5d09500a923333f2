"""What each way of proving covers. A network with any other trait gets no bound from it."""

from networks.flow.balanced import HELD_VOLTAGE, RADIAL, BalancedModel
from networks.flow.feeder import Feeder
from networks.flow.solve import PowerFlow
from planner.studies.invest.problem.definition import Problem

BRANCHING = frozenset({RADIAL})
PYOMO_MODEL = frozenset({RADIAL, HELD_VOLTAGE})


def obstacle(problem: Problem, covered: frozenset[str]) -> str:
    """The reason that comes with the first trait that is not covered, if there is one."""
    return next((reason for trait, reason in problem.model.traits.items() if trait not in covered), "")


def power_flow_of(problem: Problem) -> PowerFlow:
    """For a proof that covers the problem, and so may look behind the network's interface."""
    assert isinstance(problem.model, BalancedModel)
    return problem.model.power_flow


def feeder_of(problem: Problem) -> Feeder:
    feeder = power_flow_of(problem).feeder
    assert feeder is not None
    return feeder
