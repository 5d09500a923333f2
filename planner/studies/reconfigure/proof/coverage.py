"""What each way of proving can prove. A problem with any trait that is not on a method's list gets no bound from it."""

import math
from enum import Enum

from networks.flow.balanced import HELD_VOLTAGE, MESHED, NEGATIVE_RESISTANCE, RADIAL
from networks.grid import PV
from planner.optimisation.coverage import first_obstacle
from planner.studies.reconfigure.problem.definition import Problem

# Branching tries every set of sites at each step.
MOST_SITE_SETS = 500_000

STABILITY = "objective with voltage stability"
WITHOUT_LOSS = "objective without the loss"
SERIES_CAPACITOR = "negative reactance"
MANY_SITE_SETS = "too many sets of sites"
PROFILE = "several periods"


class Prover(Enum):
    """Each one's value is the traits that it covers."""

    BRANCHING = frozenset({PROFILE})
    PYOMO_MODEL = frozenset({PROFILE, WITHOUT_LOSS, SERIES_CAPACITOR, MANY_SITE_SETS})

    def obstacle(self, problem: Problem) -> str:
        """The reason that comes with the first trait that this does not cover, if there is one."""
        return first_obstacle(traits_of(problem), self.value)


def traits_of(problem: Problem) -> dict[str, str]:
    """Each trait, with the reason to give where it stands in the way of a bound. The ties count too."""
    placement, grid = problem.placement, problem.links.grid
    traits = {name: reason for name, reason in placement.model.traits.items() if name not in (RADIAL, MESHED)}
    if placement.objective.per_index:
        traits[STABILITY] = "the objective includes voltage stability, which the bounds do not cover"
    if (grid.kind == PV).any():
        traits[HELD_VOLTAGE] = "a generator holds a voltage, which the bounds on switching do not cover"
    if (grid.impedance.real < 0).any() or (grid.charging.real < 0).any():
        traits[NEGATIVE_RESISTANCE] = "a branch has negative resistance or conductance"
    if (grid.impedance.imag < 0).any():
        traits[SERIES_CAPACITOR] = "a branch has negative reactance, which only the method milp covers"
    if placement.objective.per_loss_kw <= 0:
        traits[WITHOUT_LOSS] = "the objective does not include the loss, which only the method milp covers"
    if math.comb(len(placement.candidates), problem.unit_count) > MOST_SITE_SETS:
        traits[MANY_SITE_SETS] = f"there are over {MOST_SITE_SETS:,} sets of sites, which only the method milp covers"
    if not placement.is_snapshot:
        traits[PROFILE] = "the study is over a profile"
    return traits
