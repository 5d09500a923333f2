"""What is kept of the flows of some periods: a few figures for each period, and each bus's and branch's extremes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices
from networks.model import LIMIT_TOLERANCE, Batch, Flows, Limits, NetworkModel, OperatingPoint


class Extremes(NamedTuple):
    """For each point or branch, its most extreme value and the period of that."""

    values: Floats
    periods: Indices

    @classmethod
    def highest(cls, values: Floats, rows: Indices) -> "Extremes":
        """`values` has a row for each of the periods `rows`."""
        found = values.argmax(axis=0)
        return cls(values[found, np.arange(len(found))], rows[found])

    @classmethod
    def lowest(cls, values: Floats, rows: Indices) -> "Extremes":
        found = values.argmin(axis=0)
        return cls(values[found, np.arange(len(found))], rows[found])

    def or_higher(self, later: "Extremes") -> "Extremes":
        return self._replaced(later, later.values > self.values)

    def or_lower(self, later: "Extremes") -> "Extremes":
        return self._replaced(later, later.values < self.values)

    def _replaced(self, other: "Extremes", where: Flags) -> "Extremes":
        return Extremes(np.where(where, other.values, self.values), np.where(where, other.periods, self.periods))


@dataclass(kw_only=True, eq=False)
class Summary:
    """`by_period` has a list of arrays for each column of a report, which are joined at the end."""

    by_period: dict[str, list[np.ndarray]]
    lowest_voltage: Extremes
    highest_voltage: Extremes
    highest_loading: Extremes
    highest_unbalance: Extremes
    branch_energy_lost: Floats  # in per-unit hours
    stability_index: float
    hours_at_reactive_limit: float
    operating_point: OperatingPoint | None

    @classmethod
    def of(cls, flows: Flows, batch: Batch, model: NetworkModel, *, with_stability: bool) -> "Summary":
        rows, limits = batch.rows, model.limits
        hours = batch.periods.hours[rows]
        branch_loss = flows.branch_loss
        figures = _period_figures(flows, branch_loss, limits, model.layout.base_kva)
        if limits.is_rated.any():
            highest_loading = Extremes.highest(flows.loading, rows)
        else:
            highest_loading = Extremes(np.zeros(len(limits.branches)), np.full(len(limits.branches), rows[0]))
        return cls(
            by_period={column: [values] for column, values in figures.items()},
            lowest_voltage=Extremes.lowest(flows.magnitude, rows),
            highest_voltage=Extremes.highest(flows.magnitude, rows),
            highest_loading=highest_loading,
            highest_unbalance=Extremes.highest(flows.unbalance_pct, rows),
            branch_energy_lost=np.einsum("t,tb->b", hours, branch_loss),  # `@` would wake the threads of BLAS
            stability_index=flows.stability_index() if with_stability else -np.inf,
            hours_at_reactive_limit=float(hours @ flows.is_at_reactive_limit),
            operating_point=flows.operating_point,
        )

    def extend(self, later: "Summary") -> None:
        """Take in the periods that follow."""
        for column, values in later.by_period.items():
            self.by_period[column] += values
        self.lowest_voltage = self.lowest_voltage.or_lower(later.lowest_voltage)
        self.highest_voltage = self.highest_voltage.or_higher(later.highest_voltage)
        self.highest_loading = self.highest_loading.or_higher(later.highest_loading)
        self.highest_unbalance = self.highest_unbalance.or_higher(later.highest_unbalance)
        self.branch_energy_lost += later.branch_energy_lost
        self.stability_index = max(self.stability_index, later.stability_index)
        self.hours_at_reactive_limit += later.hours_at_reactive_limit


def _period_figures(flows: Flows, branch_loss: Floats, limits: Limits, base_kva: float) -> dict[str, np.ndarray]:
    magnitude = flows.magnitude
    # Finding the place of a row's extreme is quicker than finding its value.
    each_row = np.arange(len(magnitude))
    figures = {
        "source_kw": flows.source_power.sum(axis=1) * base_kva,
        "loss_kw": branch_loss.sum(axis=1) * base_kva,
        "lowest_voltage_pu": magnitude[each_row, magnitude.argmin(axis=1)],
        "highest_voltage_pu": magnitude[each_row, magnitude.argmax(axis=1)],
    }
    is_low = magnitude < limits.v_min - LIMIT_TOLERANCE
    is_high = magnitude > limits.v_max + LIMIT_TOLERANCE
    is_outside = (is_low | is_high).any(axis=1)
    if limits.is_rated.any():
        figures["highest_loading_pct"] = 100 * flows.loading.max(axis=1)
        is_outside |= (flows.loading > limits.max_loading + LIMIT_TOLERANCE).any(axis=1)
    if limits.unbalance_buses:
        figures["unbalance_pct"] = flows.unbalance_pct.max(axis=1)
        is_outside |= (limits.unbalance_margins(flows.unbalance_pct) > LIMIT_TOLERANCE).any(axis=1)
    load_served = flows.load_served
    if load_served is not None:
        figures["load_kw"] = load_served * base_kva
    figures["outside_limits"] = is_outside
    return figures
