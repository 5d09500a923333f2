"""What a placement study asks. Powers are per unit."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from networks.arrays import Indices
from networks.model import Layout, NetworkModel
from networks.periods import Periods
from planner.operation.plans import Plan, Technology
from planner.operation.time_series import TimeSeries
from planner.studies.place.problem.objectives import LOSS, Figures, Objective

USUAL_STABILITY_INDEX = 0.1


@dataclass(frozen=True, eq=False)
class Horizon:
    """The periods: all of them, each distinct one, and those that searches use. `base` has no new units."""

    periods: Periods
    distinct: Periods
    searched: Periods
    base: TimeSeries

    @classmethod
    def of(cls, base: TimeSeries) -> "Horizon":
        distinct = base.periods.distinct()
        return cls(base.periods, distinct, distinct.reduced(), base)

    @property
    def is_reduced(self) -> bool:
        """Whether searches see only some of the periods."""
        return self.searched is not self.distinct


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The least `objective` from at most `units` units, each at its own bus among `candidates`, which are best first.

    `nominal` is the network at the case's own load, with no new units. A cost is the objective over the per-unit base.
    """

    model: NetworkModel
    horizon: Horizon
    nominal: TimeSeries
    technology: Technology
    candidates: Indices
    units: int
    size_limit: float
    step: float  # 0 for any size
    total_limit: float
    objective: Objective = LOSS
    # The candidates are the sites themselves, as under sensitivity siting, and not buses to choose from.
    has_fixed_sites: bool = False

    @property
    def layout(self) -> Layout:
        return self.model.layout

    @property
    def is_snapshot(self) -> bool:
        return self.horizon.periods.is_snapshot

    @property
    def aims_at_loss(self) -> bool:
        """In kW, or over a profile in kWh."""
        return self.objective == Objective(per_loss_kw=float(self.horizon.periods.hours.sum()))

    @property
    def base_figures(self) -> Figures:
        base = self.horizon.base
        return Figures(base.mean_kw("loss_kw"), 0.0, base.stability_index)

    @property
    def voltages_in_a_plan(self) -> int:
        """How many one evaluation solves for."""
        return len(self.model.limits.points) * len(self.horizon.searched)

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
        return max(abs(self.nominal.mean_kw("loss_kw")) / self.layout.base_kva, 1e-9)

    @property
    def cost_of_nothing(self) -> float:
        """About the cost with no new unit, leaving out voltage stability."""
        return self.objective.per_loss_kw * self.loss_scale + self.objective.constant / self.layout.base_kva

    @cached_property
    def cost_scale(self) -> float:
        """About how much plans differ in cost. Never zero."""
        load = max(float(np.abs(self.layout.load).sum()), 1e-3)
        usual_figures = [self.loss_scale, load, USUAL_STABILITY_INDEX / self.layout.base_kva]
        return float(np.abs(self.objective.coefficients) @ usual_figures) or self.loss_scale

    def whole_steps(self, size: float) -> float:
        if not self.step:
            return size
        return math.floor(size / self.step + 1e-9) * self.step

    def plan(self, sites: Iterable[float], sizes: Iterable[float]) -> Plan:
        return Plan.of(self.technology, sites, sizes)

    def at_top_ranked_sites(self) -> "Problem":
        return replace(self, candidates=self.candidates[: self.units], has_fixed_sites=True)

    def with_one_unit_fewer(self) -> "Problem":
        fewer = replace(self, units=self.count - 1)
        return fewer.at_top_ranked_sites() if self.has_fixed_sites else fewer
