"""The two sources of cuts on one problem: Newton's method, which is quick, and the relaxation, which is strong."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.operating_point import BalancedPoint
from planner.framework.clock import Clock
from planner.optimisation.coverage import power_flow_of
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.nodes import SizeRanges
from planner.studies.place.proof.nodal.certificate import MOST_SHIFTS, least_of_form, least_of_slopes
from planner.studies.place.proof.nodal.forms import Forms
from planner.studies.place.proof.nodal.relaxation import Relaxation
from planner.studies.place.proof.nodal.sizing import Point, Sized, size_sites
from planner.studies.place.proof.nodal.system import RATING, VOLTAGE, System, build_system, cost_unit, mean_period

# The relaxation works with dense matrices.
MOST_NODES_TO_RELAX = 400


class Cut(NamedTuple):
    """Every feasible plan costs at least constant + slopes . sizes. Slopes are by site."""

    constant: float
    slopes: Floats

    def least_in(self, ranges: SizeRanges, max_total: float) -> float:
        return self.constant + least_of_slopes(self.slopes[ranges.sites], ranges.low, ranges.high, max_total)


class Cutter:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._forms = Forms(power_flow_of(problem).nodal)
        self.system: System = build_system(problem, self._forms)
        self.cost_unit = cost_unit(problem)
        operating_point = problem.nominal.operating_point
        assert isinstance(operating_point, BalancedPoint)
        voltage = np.append(operating_point.solution.node_voltage[self._forms.nodes], 1.0)
        self.start = Point(np.tile(voltage, (len(self.system.shares), 1)), np.zeros_like(self.system.low))

    @cached_property
    def relaxation(self) -> Relaxation | None:
        if self._forms.size > MOST_NODES_TO_RELAX:
            return None
        return Relaxation(mean_period(self.system), self._forms)

    @property
    def is_one_period(self) -> bool:
        return len(self.system.shares) == 1

    def find_safe_multipliers(self, tolerance: float, clock: Clock) -> None:
        if self.relaxation is not None:
            everywhere = self.any_sizes_at(np.arange(len(self.system.site_place)))
            self.system.safe_multipliers[:] = self.relaxation.safe_multipliers(everywhere, tolerance, clock)

    @property
    def least_cost(self) -> float:
        """The voltage limits alone allow no less."""
        return self._least_of(self.system.loss) + min(self.system.size_price, 0.0) * self.system.max_total

    @property
    def most_cost(self) -> float:
        """No feasible plan costs as much as this, so a bound above it proves that there is none."""
        most_loss = -self._least_of(-self.system.loss)
        return 1.001 * (abs(most_loss) + abs(self.system.size_price) * self.system.max_total) + 1e-9

    def any_sizes_at(self, sites: Indices) -> SizeRanges:
        return SizeRanges(sites, np.zeros(len(sites)), np.full(len(sites), self.system.max_size))

    def size(self, ranges: SizeRanges, ceiling: float) -> Sized:
        return size_sites(self.system, self.start, ranges.sites, ranges.low, ranges.low, ranges.high, ceiling)

    def _least_of(self, form: Floats) -> float:
        count = len(self.system.v_set)
        v_high = self.system.high[0, VOLTAGE * count : RATING * count]
        return least_of_form(self.system.pattern, form, np.abs(form), v_high, MOST_SHIFTS)
