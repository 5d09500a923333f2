"""What each way of proving covers. A network with any other trait gets no bound from it."""

from networks.flow.balanced import HELD_VOLTAGE, RADIAL
from planner.optimisation.coverage import first_obstacle
from planner.studies.invest.problem.definition import Problem

BRANCHING = frozenset({RADIAL})
PYOMO_MODEL = frozenset({RADIAL, HELD_VOLTAGE})


def obstacle(problem: Problem, covered: frozenset[str]) -> str:
    """The reason that comes with the first trait that is not covered, if there is one."""
    return first_obstacle(problem.model.traits, covered)
