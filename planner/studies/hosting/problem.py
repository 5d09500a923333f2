"""What a hosting study asks, and how far a unit of some size is from each limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.model import Batch, NetworkModel
from networks.periods import Periods
from planner.operation.plans import Plan, Technology

# The number of the limit that a flow breaks by having no solution.
NO_CONVERGENCE = 0


class LimitName(NamedTuple):
    kind: str
    where: str


class Margins(NamedTuple):
    """By bus tried and by limit, `amount` is the largest margin in the periods `rows`. It is positive if broken."""

    amount: Floats
    by_period: Floats
    rows: Indices

    def period_of(self, place: int, limit: int) -> int:
        return int(self.rows[self.by_period[place, :, limit].argmax()])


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
        if limits.has_unbalance_limit:
            names += [LimitName("unbalance", f"bus {bus}") for bus in limits.unbalance_buses]
        if self.forbids_reverse_flow:
            names += [LimitName("reverse_flow", f"bus {source}") for source in limits.sources]
        return names

    def margins(self, buses: Indices, sizes: Floats, rows: Indices) -> Margins:
        """With one unit at each bus in turn, over the periods `rows`."""
        by_flow = np.empty((len(buses) * len(rows), len(self.limit_names)))
        done = 0
        for chunk in self._chunks(buses, sizes, rows):
            self._fill_margins(by_flow[done : done + len(chunk.rows)], chunk, checked=False)
            done += len(chunk.rows)
        by_period = by_flow.reshape(len(buses), len(rows), -1)
        return Margins(by_flow if len(rows) == 1 else by_period.max(axis=1), by_period, rows)

    def excess(self, buses: Indices, sizes: Floats, rows: Indices, *, checked: bool = False) -> Excess:
        """As `margins`, but only the worst of them. With `checked`, no solver is taken on trust."""
        amounts, limits = [], []
        for chunk in self._chunks(buses, sizes, rows):
            margins = np.empty((len(chunk.rows), len(self.limit_names)))
            self._fill_margins(margins, chunk, checked=checked)
            amounts.append(margins.max(axis=1))
            limits.append(margins.argmax(axis=1))
        amount = np.concatenate(amounts).reshape(len(buses), len(rows))
        limit = np.concatenate(limits).reshape(len(buses), len(rows))
        worst = amount.argmax(axis=1)
        each_bus = np.arange(len(buses))
        return Excess(amount[each_bus, worst], limit[each_bus, worst], rows[worst])

    def _chunks(self, buses: Indices, sizes: Floats, rows: Indices) -> Iterator[Batch]:
        all_rows = np.tile(rows, len(buses))
        power = self.technology.injection(np.repeat(sizes, len(rows))[:, None], self.periods, all_rows)
        batch = Batch(self.periods, all_rows, np.repeat(buses, len(rows))[:, None], power)
        return batch.chunks(len(self.model.limits.points))

    def _fill_margins(self, margins: Floats, chunk: Batch, *, checked: bool) -> None:
        """A column for each limit, positive where it is broken."""
        flows = self.model.solve_batch(chunk)
        limits, magnitude = self.model.limits, flows.magnitude
        is_solved = flows.are_solutions() if checked else ~np.isnan(magnitude[:, 0])
        columns = [np.where(is_solved, -1.0, np.inf)[:, None], magnitude - limits.v_max, limits.v_min - magnitude]
        if self.max_rise is not None:
            columns.append(magnitude - self._highest_after_rise[chunk.rows])
        columns.append(flows.rated_loading - limits.max_loading[limits.is_rated])
        if limits.has_unbalance_limit:
            columns.append(limits.unbalance_margins(flows.unbalance_pct))
        if self.forbids_reverse_flow:
            columns.append(-flows.source_power)
        np.concatenate(columns, axis=1, out=margins)
        margins[~is_solved, NO_CONVERGENCE + 1 :] = 0.0

    @cached_property
    def _highest_after_rise(self) -> Floats:
        """By period and point."""
        highest = np.empty((len(self.periods), len(self.model.limits.points)))
        for chunk in Plan().injections(self.periods).chunks(highest.shape[1]):
            highest[chunk.rows] = self.model.solve_batch(chunk).magnitude + (self.max_rise or 0.0)
        return highest
