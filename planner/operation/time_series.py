"""A network through its periods: every one solved and checked, and the worst moments. A snapshot has one period."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Flags, Floats, Indices
from networks.model import LIMIT_TOLERANCE, Batch, Flows, Layout, Limits, NetworkModel, OperatingPoint
from networks.periods import Periods
from planner.framework.clock import show_progress
from planner.framework.results import Violation
from planner.operation.limits import BrokenLimit, Reached, binding_limits, broken_limits
from planner.operation.plans import Plan


class Worst(NamedTuple):
    value: float
    where: str
    when: str


class Extremes(NamedTuple):
    """For each point or branch, its most extreme value and the period of that."""

    values: Floats
    periods: Indices

    @classmethod
    def highest(cls, values: Floats, rows: Indices, earlier: "Extremes | None") -> "Extremes":
        found = cls(values.max(axis=0), rows[values.argmax(axis=0)])
        return found if earlier is None else earlier._replaced(found, found.values > earlier.values)

    @classmethod
    def lowest(cls, values: Floats, rows: Indices, earlier: "Extremes | None") -> "Extremes":
        found = cls(values.min(axis=0), rows[values.argmin(axis=0)])
        return found if earlier is None else earlier._replaced(found, found.values < earlier.values)

    def _replaced(self, other: "Extremes", where: Flags) -> "Extremes":
        return Extremes(np.where(where, other.values, self.values), np.where(where, other.periods, self.periods))


@dataclass(frozen=True, kw_only=True, eq=False)
class TimeSeries:
    """`by_period` holds arrays with a value for each period, under the names of their columns in a report."""

    layout: Layout
    limits: Limits
    periods: Periods
    by_period: dict[str, np.ndarray]
    lowest_voltage: Extremes
    highest_voltage: Extremes
    highest_loading: Extremes
    highest_unbalance: Extremes
    branch_loss_kwh: Floats
    stability_index: float
    hours_at_reactive_limit: float
    operating_point: OperatingPoint | None

    def energy_kwh(self, column: str) -> float:
        return float(self.periods.hours @ self.by_period[column])

    def mean_kw(self, column: str) -> float:
        return self.energy_kwh(column) / float(self.periods.hours.sum())

    @property
    def hours_outside_limits(self) -> float:
        return float(self.periods.hours @ self.by_period["outside_limits"])

    @property
    def v_min(self) -> Worst:
        return self._worst(self.lowest_voltage, int(self.lowest_voltage.values.argmin()), self.limits.points)

    @property
    def v_max(self) -> Worst:
        return self._worst(self.highest_voltage, int(self.highest_voltage.values.argmax()), self.limits.points)

    @property
    def loading(self) -> Worst:
        return self._worst(self.highest_loading, int(self.highest_loading.values.argmax()), self.limits.branches)

    @property
    def unbalance(self) -> Worst | None:
        """In percent. None on a balanced network, or where no bus has three phases."""
        if not self.limits.unbalance_buses:
            return None
        worst_bus = int(self.highest_unbalance.values.argmax())
        return self._worst(self.highest_unbalance, worst_bus, self.limits.unbalance_buses)

    @property
    def unbalance_pct(self) -> float | None:
        return None if self.unbalance is None else self.unbalance.value

    @property
    def _extremes(self) -> dict[str, Extremes]:
        """By the name of their limit, in the order of `Reached`."""
        return {
            "v_min": self.lowest_voltage,
            "v_max": self.highest_voltage,
            "rating": self.highest_loading,
            "unbalance": self.highest_unbalance,
        }

    @property
    def _reached(self) -> Reached:
        return Reached(*(extremes.values for extremes in self._extremes.values()))

    def _worst(self, extremes: Extremes, place: int, names: tuple[str, ...]) -> Worst:
        return Worst(float(extremes.values[place]), names[place], self.periods.labels[extremes.periods[place]])

    @cached_property
    def broken_limits(self) -> list[BrokenLimit]:
        return broken_limits(self.limits, self._reached)

    @cached_property
    def violations(self) -> list[Violation]:
        """Each broken limit at its worst, and the worst of them first."""
        if self.periods.is_snapshot:
            return [broken.violation for broken in self.broken_limits]
        return self.dated_violations()

    def dated_violations(self) -> list[Violation]:
        dated = []
        for violation, place in self.broken_limits:
            label = self.periods.labels[self._extremes[violation.limit].periods[place]]
            dated.append(replace(violation, message=f"at {label}, {violation.message}"))
        return dated

    def worst_periods(self) -> Indices:
        """The periods in which a limit is broken and some voltage or loading is at its most extreme."""
        rows = np.unique(np.concatenate([extreme.periods for extreme in self._extremes.values()]))
        return rows[self.by_period["outside_limits"][rows]]

    def binding_limits(self) -> list[str]:
        return binding_limits(self.limits, self._reached)

    def reactive_warnings(self) -> list[str]:
        if self.operating_point is not None:
            return self.operating_point.reactive_warnings()
        if self.hours_at_reactive_limit > 0:
            return [f"a generator is at or past a reactive limit for {self.hours_at_reactive_limit:,.6g} hours"]
        return []


def solve_time_series(
    model: NetworkModel, batch: Batch, solve: Callable[[Batch], Flows], *, with_stability: bool = False
) -> TimeSeries:
    """`batch` has a row for each period, and `solve` is one of the model's methods.

    Raises ConvergenceError, which names the period.
    """
    layout, limits, periods = model.layout, model.limits, batch.periods
    parts = defaultdict(list)
    lowest = highest = loading = unbalance = None
    branch_loss = np.zeros(len(layout.branches))
    stability_index = -np.inf
    hours_at_reactive_limit = 0.0
    for chunk in _with_progress(batch, len(limits.points)):
        flows = solve(chunk)
        hours, loss = periods.hours[chunk.rows], flows.branch_loss
        for column, values in _period_figures(flows, loss, limits, layout.base_kva).items():
            parts[column].append(values)
        lowest = Extremes.lowest(flows.magnitude, chunk.rows, lowest)
        highest = Extremes.highest(flows.magnitude, chunk.rows, highest)
        loading = Extremes.highest(flows.loading, chunk.rows, loading)
        unbalance = Extremes.highest(flows.unbalance_pct, chunk.rows, unbalance)
        branch_loss += hours @ loss
        hours_at_reactive_limit += float(hours @ flows.is_at_reactive_limit)
        if with_stability:
            stability_index = max(stability_index, flows.stability_index())
    assert lowest is not None and highest is not None and loading is not None and unbalance is not None
    by_period = {
        "load_kw": layout.load_kw + periods.extra_load * layout.base_kva,
        "dg_kw": batch.power.real.sum(axis=1) * layout.base_kva,
        **{column: np.concatenate(values) for column, values in parts.items()},
    }
    return TimeSeries(
        layout=layout,
        limits=limits,
        periods=periods,
        by_period=by_period,
        lowest_voltage=lowest,
        highest_voltage=highest,
        highest_loading=loading,
        highest_unbalance=unbalance,
        branch_loss_kwh=branch_loss * layout.base_kva,
        stability_index=stability_index,
        hours_at_reactive_limit=hours_at_reactive_limit,
        operating_point=flows.operating_point,
    )


def solve_base_case(model: NetworkModel, periods: Periods, *, with_stability: bool = False) -> TimeSeries:
    """With no new devices."""
    return solve_time_series(model, Plan().injections(periods), model.solve, with_stability=with_stability)


def _with_progress(batch: Batch, point_count: int) -> Iterator[Batch]:
    done, count = 0, len(batch.rows)
    for chunk in batch.chunks(point_count):
        if done:
            show_progress(f"Period {done:,} of {count:,}", done / count)
        yield chunk
        done += len(chunk.rows)


def _period_figures(flows: Flows, branch_loss: Floats, limits: Limits, base_kva: float) -> dict[str, np.ndarray]:
    magnitude = flows.magnitude
    is_outside = (magnitude < limits.v_min - LIMIT_TOLERANCE) | (magnitude > limits.v_max + LIMIT_TOLERANCE)
    highest_loading = flows.loading.max(axis=1)
    figures = {
        "source_kw": flows.source_power.sum(axis=1) * base_kva,
        "loss_kw": branch_loss.sum(axis=1) * base_kva,
        "lowest_voltage_pu": magnitude.min(axis=1),
        "highest_voltage_pu": magnitude.max(axis=1),
    }
    if limits.is_rated.any():
        figures["highest_loading_pct"] = 100 * highest_loading
    if limits.unbalance_buses:
        figures["unbalance_pct"] = flows.unbalance_pct.max(axis=1)
    load_served = flows.load_served
    if load_served is not None:
        figures["load_kw"] = load_served * base_kva
    is_overloaded = flows.loading > limits.max_loading + LIMIT_TOLERANCE
    is_unbalanced = limits.unbalance_margins(flows.unbalance_pct) > LIMIT_TOLERANCE
    figures["outside_limits"] = is_outside.any(axis=1) | is_overloaded.any(axis=1) | is_unbalanced.any(axis=1)
    return figures
