"""A network's course through a profile: every period solved and checked, and its worst moments."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.solve import PowerFlow
from networks.flow.stability import printed_index
from networks.grid import PV, Grid
from networks.profiles.periods import Periods
from planner.framework.results import Violation
from planner.operation import limits
from planner.operation.states import States


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """`by_period` has a row for each period. `peaks` and `when` give each limit's worst value and its period."""

    grid: Grid
    periods: Periods
    by_period: pd.DataFrame
    peaks: dict[str, Floats]
    when: dict[str, Indices]
    branch_loss_kwh: Floats
    stability_index: float
    past_reactive_limits: Flags

    def energy_kwh(self, column: str) -> float:
        return float(self.periods.hours @ self.by_period[column].to_numpy())

    def mean_kw(self, column: str) -> float:
        return self.energy_kwh(column) / float(self.periods.hours.sum())

    def hours_of(self, chosen: pd.Series) -> float:
        return float(self.periods.hours @ chosen.to_numpy())

    def worst(self, limit: str) -> tuple[float, str, str]:
        """For v_min, v_max or loading: the extreme value, where it is, and when."""
        place = int(self.peaks[limit].argmin() if limit == "v_min" else self.peaks[limit].argmax())
        names = self.grid.branches if limit == "loading" else self.grid.buses
        return float(self.peaks[limit][place]), names[place], self.periods.labels[self.when[limit][place]]

    @cached_property
    def violations(self) -> list[Violation]:
        """Each broken limit at its worst."""
        places = {f"bus {name}": place for place, name in enumerate(self.grid.buses)}
        places |= {f"branch {name}": place for place, name in enumerate(self.grid.branches)}
        found = limits.broken(self.grid, self.peaks["v_min"], self.peaks["v_max"], self.peaks["loading"])
        periods = (self.when[own.limit.replace("rating", "loading")][places[own.where]] for own in found)
        return [
            replace(own, message=f"at {self.periods.labels[period]}, {own.message}")
            for own, period in zip(found, periods, strict=True)
        ]

    def binding_limits(self) -> list[str]:
        return limits.binding(self.grid, self.peaks["v_min"], self.peaks["v_max"], self.peaks["loading"])

    def reactive_warnings(self) -> list[str]:
        hours = float(self.periods.hours @ self.past_reactive_limits)
        return [f"a generator is at or past a reactive limit for {hours:,.6g} hours"] * (hours > 0)


def follow(
    power_flow: PowerFlow,
    periods: Periods,
    sites: Indices,
    power: Complexes,
    method: str = "auto",
    *,
    with_index: bool = False,
) -> TimeSeries:
    """`power` has a row for each period and a column for each site. Raises ConvergenceError, naming the period."""
    grid, nodal, kva = power_flow.grid, power_flow.nodal, power_flow.grid.base_kva
    everything = States(power_flow, periods, np.arange(len(periods)), np.tile(sites, (len(periods), 1)), power)
    columns, peaks, when = defaultdict(list), defaultdict(list), defaultdict(list)
    branch_loss, index, holding = np.zeros(len(grid.branches)), -np.inf, nodal.kind == PV
    for states in (chunk.verified(method) for chunk in everything.chunks()):
        magnitude, loading, loss = np.abs(states.voltage), states.loading, np.add(*states.branch_powers).real
        branch_loss += periods.hours[states.rows] @ loss
        outside = (magnitude < grid.v_min - limits.TOLERANCE) | (magnitude > grid.v_max + limits.TOLERANCE)
        reactive = states.supplied.imag[:, holding]
        room = np.minimum(reactive - nodal.q_min[holding], nodal.q_max[holding] - reactive)
        found = {
            "source_kw": states.source_power.sum(axis=1) * kva,
            "loss_kw": loss.sum(axis=1) * kva,
            "lowest_voltage_pu": magnitude.min(axis=1),
            "highest_voltage_pu": magnitude.max(axis=1),
            "highest_loading_pct": 100 * loading.max(axis=1),
            "outside_limits": outside.any(axis=1) | (loading > 1 + limits.TOLERANCE).any(axis=1),
            "reactive": (room < limits.TOLERANCE).any(axis=1),
        }
        for name, values in found.items():
            columns[name].append(values)
        for name, values in (("v_min", -magnitude), ("v_max", magnitude), ("loading", loading)):
            peaks[name].append(values.max(axis=0))
            when[name].append(states.rows[values.argmax(axis=0)])
        if with_index:
            index = max(index, printed_index(power_flow, states.voltage, states.branch_powers))
    load_kw = grid.load_kw + (periods.factors - 1) @ periods.loads.real.sum(axis=1) * kva
    given = {
        "period": periods.labels,
        "hours": periods.hours,
        "load_kw": load_kw,
        "dg_kw": power.real.sum(axis=1) * kva,
    }
    joined = {name: np.concatenate(parts) for name, parts in columns.items()}
    reactive = joined.pop("reactive")
    return TimeSeries(
        grid,
        periods,
        pd.DataFrame(given | joined).drop(columns=[] if grid.is_rated.any() else "highest_loading_pct"),
        {name: np.abs(np.max(parts, axis=0)) for name, parts in peaks.items()},
        {
            name: np.take_along_axis(np.array(when[name]), np.argmax(parts, axis=0)[None], 0)[0]
            for name, parts in peaks.items()
        },
        branch_loss * kva,
        index,
        reactive,
    )


def follow_without_units(power_flow: PowerFlow, periods: Periods, *, with_index: bool = False) -> TimeSeries:
    no_sites, no_power = np.zeros(0, dtype=np.int64), np.zeros((len(periods), 0), dtype=complex)
    return follow(power_flow, periods, no_sites, no_power, with_index=with_index)
