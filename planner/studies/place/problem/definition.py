"""What a placement study asks, and the shape of an answer to it. Powers are in per unit."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Indices
from networks.flow.solve import PowerFlow, Solution
from networks.grid import Grid
from networks.profiles.periods import Periods
from planner.operation.time_series import TimeSeries
from planner.studies.place.problem.objectives import LOSS, Objective

# A size below this share of the per-unit base is a rounding residue, not a unit.
NEGLIGIBLE_SIZE = 1e-8
USUAL_STABILITY_INDEX = 0.1


class Plan(NamedTuple):
    """Sites are places in the grid, in rising order, and every size is above zero."""

    sites: tuple[int, ...] = ()
    sizes: tuple[float, ...] = ()

    @classmethod
    def of(cls, sites: Iterable[float], sizes: Iterable[float]) -> "Plan":
        pairs = zip(sites, sizes, strict=True)
        units = sorted((int(site), float(size)) for site, size in pairs if size > NEGLIGIBLE_SIZE)
        return cls(tuple(site for site, _ in units), tuple(size for _, size in units))


@dataclass(frozen=True, eq=False)
class OverTime:
    """A profile's periods: all of them, each distinct one, and those that searches use. `base` has no new units."""

    periods: Periods
    distinct: Periods
    searched: Periods
    base: TimeSeries


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The least `goal` from at most `units` units, each at its own bus among `candidates`, which are best first."""

    power_flow: PowerFlow
    base: Solution
    candidates: Indices
    units: int
    kvar_per_kw: float
    size_limit: float
    step: float  # 0 for any size
    total_limit: float
    goal: Objective = LOSS
    profile: OverTime | None = None
    # The candidates are the sites themselves, as under sensitivity siting, and not buses to choose from.
    has_fixed_sites: bool = False

    def with_one_unit_fewer(self) -> "Problem":
        units = self.count - 1
        return replace(
            self, units=units, candidates=self.candidates[:units] if self.has_fixed_sites else self.candidates
        )

    @property
    def aims_at_loss(self) -> bool:
        """In kW, or over a profile in kWh. A goal's own loss is then the mean."""
        return self.goal == (Objective(per_loss_kw=float(self.profile.periods.hours.sum())) if self.profile else LOSS)

    @property
    def is_reduced(self) -> bool:
        return self.profile is not None and self.profile.searched is not self.profile.distinct

    @property
    def voltages_in_a_plan(self) -> int:
        """How many one evaluation solves for."""
        return len(self.grid.buses) * (len(self.profile.searched) if self.profile else 1)

    @property
    def grid(self) -> Grid:
        return self.power_flow.grid

    @property
    def count(self) -> int:
        """How many units can really be built."""
        by_steps = round(self.max_total / self.step) if self.step else self.units
        return max(min(self.units, len(self.candidates), by_steps), 1)

    @property
    def max_size(self) -> float:
        return self.whole_steps(min(self.size_limit, self.total_limit))

    @property
    def max_total(self) -> float:
        return self.whole_steps(min(self.total_limit, min(self.units, len(self.candidates)) * self.max_size))

    @property
    def has_choice_of_sites(self) -> bool:
        return self.count < len(self.candidates)

    @cached_property
    def loss_scale(self) -> float:
        """A loss of the usual size for this network, never zero."""
        return max(abs(self.base.loss_kw) / self.grid.base_kva, 1e-9)

    @property
    def cost_of_nothing(self) -> float:
        """About the cost with no new unit, leaving out voltage stability."""
        return self.goal.per_loss_kw * self.loss_scale + self.goal.constant / self.grid.base_kva

    @cached_property
    def cost_scale(self) -> float:
        """About how much plans differ in cost, which is the goal over the per-unit base. Never zero."""
        load = max(float(np.abs(self.grid.load).sum()), 1e-3)
        figures = [self.loss_scale, load, USUAL_STABILITY_INDEX / self.grid.base_kva]
        return float(np.abs(self.goal[:3]) @ figures) or self.loss_scale

    def whole_steps(self, size: float) -> float:
        return math.floor(size / self.step + 1e-9) * self.step if self.step else size

    def injection(self, plan: Plan) -> Complexes:
        added = np.zeros(len(self.grid.buses), dtype=complex)
        np.add.at(added, list(plan.sites), np.multiply(plan.sizes, complex(1, self.kvar_per_kw)))
        return added
