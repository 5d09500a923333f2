"""What a reconfiguration study asks. Powers are per unit."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags
from networks.flow.balanced import BalancedModel
from networks.flow.solve import PowerFlow
from networks.periods import Periods
from planner.operation.plans import Plan
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.links import Links


class Configuration(NamedTuple):
    """The links that are open, and the new units."""

    open: tuple[int, ...]
    plan: Plan = Plan()

    @classmethod
    def of(cls, closed: Flags, plan: Plan) -> "Configuration":
        return cls(tuple(np.flatnonzero(~closed).tolist()), plan)

    def closed(self, links: Links) -> Flags:
        closed = np.ones(len(links), dtype=bool)
        closed[list(self.open)] = False
        return closed


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """`placement` is on the network as it is given. It holds the objective, the periods and the rules on units.

    A switching is one link opened or one closed. A cost is the objective over the per-unit base.
    """

    links: Links
    placement: place.Problem
    has_units: bool
    max_switchings: int | None = None

    @property
    def base_kva(self) -> float:
        return self.links.grid.base_kva

    @property
    def unit_count(self) -> int:
        return self.placement.count if self.has_units else 0

    @property
    def most_closings(self) -> int:
        """Each tie that closes needs a link to open, and so does each loop that the case gives closed."""
        if self.max_switchings is None:
            return len(self.links)
        return (self.max_switchings - self.links.loop_count) // 2

    def demand(self, periods: Periods) -> Complexes:
        """Load less existing generation, with a row for each period and a column for each bus."""
        grid = self.links.grid
        factors, injections = periods.change(slice(None))
        return grid.load - grid.generation - factors @ injections

    def model_with(self, closed: Flags) -> BalancedModel:
        given = self.placement.model
        assert isinstance(given, BalancedModel)
        return BalancedModel(PowerFlow(self.links.grid_with(closed), q_limits=given.power_flow.q_limits))

    def placement_with(self, closed: Flags) -> place.Problem:
        """Enough to evaluate and check plans. Its flows without units are still those of the given network."""
        return replace(self.placement, model=self.model_with(closed))
