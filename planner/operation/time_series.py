"""A network through its periods: every one solved and checked, and the worst moments. A snapshot has one period."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from networks.model import Batch, Flows, Layout, Limits, NetworkModel, OperatingPoint
from networks.periods import Periods
from planner.framework.clock import show_progress
from planner.framework.results import Violation
from planner.framework.threads import side_by_side
from planner.operation.limits import BrokenLimit, Reached, binding_limits, broken_limits
from planner.operation.plans import Plan
from planner.operation.summaries import Extremes, Summary

# Less work than this takes a few hundredths of a second.
VOLTAGES_WORTH_THREADS = 1_000_000


class Worst(NamedTuple):
    value: float
    where: str
    when: str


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

    def summarise(chunk: Batch) -> Summary:
        return Summary.of(solve(chunk), chunk, model, with_stability=with_stability)

    chunks = list(batch.chunks(len(limits.points)))
    is_long = len(batch.rows) * len(limits.points) >= VOLTAGES_WORTH_THREADS
    summaries = side_by_side(summarise, chunks, threads=is_long and model.is_thread_safe)
    whole = next(summaries)
    for done, summary in enumerate(summaries, start=1):
        fraction = done / len(chunks)
        show_progress(f"Period {round(fraction * len(periods)):,} of {len(periods):,}", fraction)
        whole.extend(summary)
    by_period = {
        "load_kw": layout.load_kw + periods.extra_load * layout.base_kva,
        "dg_kw": batch.power.real.sum(axis=1) * layout.base_kva,
        **{column: np.concatenate(values) for column, values in whole.by_period.items()},
    }
    return TimeSeries(
        layout=layout,
        limits=limits,
        periods=periods,
        by_period=by_period,
        lowest_voltage=whole.lowest_voltage,
        highest_voltage=whole.highest_voltage,
        highest_loading=whole.highest_loading,
        highest_unbalance=whole.highest_unbalance,
        branch_loss_kwh=whole.branch_energy_lost * layout.base_kva,
        stability_index=whole.stability_index,
        hours_at_reactive_limit=whole.hours_at_reactive_limit,
        operating_point=whole.operating_point,
    )


def solve_base_case(model: NetworkModel, periods: Periods, *, with_stability: bool = False) -> TimeSeries:
    """With no new devices."""
    return solve_time_series(model, Plan().injections(periods), model.solve, with_stability=with_stability)
