"""What a hosting study asks, and how far a unit of some size is from each limit."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.model import Batch, Flows, NetworkModel
from networks.periods import Periods
from planner.operation.plans import Plan, Technology


class LimitName(NamedTuple):
    kind: str
    where: str


class Excess(NamedTuple):
    """For each bus tried: by how much its most broken limit is exceeded, that limit's number, and the period."""

    amount: Floats
    limit: Indices
    period: Indices


@dataclass(frozen=True, kw_only=True, eq=False)
class HostingProblem:
    """Sizes are per unit. Limits are numbered as in `limit_names`."""

    model: NetworkModel
    periods: Periods
    technology: Technology
    max_rise: float | None
    forbids_reverse_flow: bool
    largest_size: float

    @cached_property
    def limit_names(self) -> list[LimitName]:
        limits = self.model.limits
        kinds = ["v_max", "v_min"]
        if self.max_rise is not None:
            kinds.append("voltage_rise")
        names = [LimitName("convergence", "the network")]
        names += [LimitName(kind, f"bus {point}") for kind in kinds for point in limits.points]
        names += [
            LimitName("rating", f"branch {limits.branches[branch]}") for branch in np.flatnonzero(limits.is_rated)
        ]
        if self.forbids_reverse_flow:
            names += [LimitName("reverse_flow", f"bus {source}") for source in limits.sources]
        return names

    def excess(self, buses: Indices, sizes: Floats, rows: Indices, *, checked: bool = False) -> Excess:
        """With one unit at each bus in turn, over the periods `rows`. With `checked`, no solver is taken on trust."""
        all_rows = np.tile(rows, len(buses))
        power = self.technology.injection(np.repeat(sizes, len(rows))[:, None], self.periods, all_rows)
        batch = Batch(self.periods, all_rows, np.repeat(buses, len(rows))[:, None], power)
        amounts, limits = [], []
        for chunk in batch.chunks(len(self.model.limits.points)):
            margins = self._margins(self.model.solve_batch(chunk), chunk.rows, checked)
            amounts.append(margins.max(axis=1))
            limits.append(margins.argmax(axis=1))
        amount = np.concatenate(amounts).reshape(len(buses), len(rows))
        limit = np.concatenate(limits).reshape(len(buses), len(rows))
        worst = amount.argmax(axis=1)
        each_bus = np.arange(len(buses))
        return Excess(amount[each_bus, worst], limit[each_bus, worst], rows[worst])

    def _margins(self, flows: Flows, rows: Indices, checked: bool) -> Floats:
        """A column for each limit, positive where it is broken."""
        limits, magnitude = self.model.limits, flows.magnitude
        is_solved = flows.are_solutions() if checked else ~np.isnan(magnitude[:, 0])
        columns = [np.where(is_solved, -np.inf, np.inf)[:, None], magnitude - limits.v_max, limits.v_min - magnitude]
        if self.max_rise is not None:
            columns.append(magnitude - self._voltage_before[rows] - self.max_rise)
        columns.append(flows.loading[:, limits.is_rated] - 1)
        if self.forbids_reverse_flow:
            columns.append(-flows.source_power)
        margins = np.hstack(columns)
        margins[~is_solved, 1:] = 0.0
        return margins

    @cached_property
    def _voltage_before(self) -> Floats:
        return self.model.solve_batch(Plan().injections(self.periods)).magnitude
