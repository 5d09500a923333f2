"""Check a plan against every rule in every period, and add up its costs again. No method shares this code."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from networks.model import LIMIT_TOLERANCE, Batch, Flows
from planner.framework.results import Violation
from planner.operation.time_series import TimeSeries, solve_time_series
from planner.studies.invest.problem.definition import Plan, Problem

# As a share of the peak load, for a device's powers and energies.
TOLERANCE = 1e-6


class Costs(NamedTuple):
    """For a year. What exports earn is a negative cost."""

    capital: float
    upkeep: float
    fuel: float
    imports: float
    demand_charge: float
    exports: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Checked:
    plan: Plan
    series: TimeSeries
    costs: Costs
    violations: list[Violation]

    @property
    def total(self) -> float:
        return sum(self.costs)


def check_plan(problem: Problem, plan: Plan) -> Checked:
    """Raises ConvergenceError if a period has no power flow."""
    model, count = problem.model, len(problem.periods)
    points = [np.flatnonzero(model.limits.bus_of_point == site.bus) for site in plan.sites]
    v_squared = np.zeros((count, len(plan.sites)))

    def solve(batch: Batch) -> Flows:
        flows = model.check(batch)
        for device, own_points in enumerate(points):
            v_squared[batch.rows, device] = (flows.magnitude[:, own_points] ** 2).mean(axis=1)
        return flows

    buses = np.tile(np.array([site.bus for site in plan.sites], dtype=np.int64), (count, 1))
    power = (plan.output_kw + 1j * plan.reactive_kvar) / model.layout.base_kva
    series = solve_time_series(model, Batch(problem.periods, np.arange(count), buses, power), solve)
    source_kw = series.by_period["source_kw"]
    if model.confirmed_by:
        extremes = (series.by_period["lowest_voltage_pu"], series.by_period["highest_voltage_pu"], source_kw)
        rows = np.unique([find(values) for values in extremes for find in (np.argmin, np.argmax)])
        model.confirm(Batch(problem.periods, rows, buses[rows], power[rows]))
    violations = [*series.violations, *_export_violations(problem, source_kw), *_building_violations(problem, plan)]
    for device in range(len(plan.sites)):
        violations += _running_violations(problem, plan, device, v_squared[:, device])
    return Checked(plan=plan, series=series, costs=_costs(problem, plan, source_kw), violations=violations)


def check_nothing(problem: Problem) -> Checked:
    """The network as it stands."""
    return check_plan(problem, Plan.idle((), len(problem.periods)))


def _costs(problem: Problem, plan: Plan, source_kw: Floats) -> Costs:
    hours, rate = problem.periods.hours, problem.interest
    capital = upkeep = fuel = 0.0
    for device, site in enumerate(plan.sites):
        technology, size_kw = site.technology, float(plan.sizes_kw[device])
        growth = (1 + rate) ** technology.lifetime_years
        recovery = rate * growth / (growth - 1) if growth > 1 + 1e-9 else 1 / technology.lifetime_years
        capital += recovery * (site.fixed_capital + technology.capital_per_kw * size_kw)
        upkeep += technology.upkeep_per_kw * size_kw
        fuel += technology.fuel_per_kwh * float(hours @ plan.output_kw[:, device].clip(min=0))
    import_kw, export_kw = source_kw.clip(min=0), (-source_kw).clip(min=0)
    return Costs(
        capital=capital,
        upkeep=upkeep,
        fuel=fuel,
        imports=float(np.sum(hours * problem.import_price * import_kw)),
        demand_charge=problem.demand_charge_per_kw * float(import_kw.max()),
        exports=0.0 - float(np.sum(hours * problem.export_price * export_kw)),
    )


def _export_violations(problem: Problem, source_kw: Floats) -> Iterator[Violation]:
    limit_kw, period = problem.export_limit_kw, int(source_kw.argmin())
    export_kw = -float(source_kw[period])
    if limit_kw is not None and export_kw > limit_kw + LIMIT_TOLERANCE * problem.model.layout.base_kva:
        message = (
            f"at {problem.periods.labels[period]}, {export_kw:,.3f} kW is exported, and the limit is {limit_kw:,g} kW"
        )
        yield Violation("export_limit_kw", "the source", export_kw, limit_kw, message)


def _building_violations(problem: Problem, plan: Plan) -> Iterator[Violation]:
    tolerance_kw = TOLERANCE * problem.peak_load_kw
    for technology, units in Counter(site.technology for site in plan.sites).items():
        if technology.max_units is not None and units > technology.max_units:
            message = f"{technology.name} has {units} units, and may have {technology.max_units}"
            yield Violation("max_units", technology.name, units, technology.max_units, message)
    capital = 0.0
    for device, site in enumerate(plan.sites):
        technology, size_kw, name = site.technology, float(plan.sizes_kw[device]), _name(problem, plan, device)
        capital += site.fixed_capital + technology.capital_per_kw * size_kw
        if site not in problem.sites or plan.sites.count(site) > 1:
            yield Violation("site", name, size_kw, 0.0, f"{name} is not on a site of its own")
        allowed_kw = size_kw
        if technology.step_kw:
            allowed_kw = round(size_kw / technology.step_kw) * technology.step_kw
        allowed_kw = min(max(allowed_kw, technology.min_size_kw), site.max_size_kw)
        if not abs(size_kw - allowed_kw) <= tolerance_kw:
            message = f"{name} has a size of {size_kw:,g}, and the nearest that is allowed is {allowed_kw:,g}"
            yield Violation("size", name, size_kw, allowed_kw, message)
    if problem.budget is not None and capital > problem.budget * (1 + 1e-9) + 1e-4:
        message = f"the plan needs a capital of {capital:,.2f}, and the budget is {problem.budget:,.2f}"
        yield Violation("budget", "the plan", capital, problem.budget, message)


def _running_violations(problem: Problem, plan: Plan, device: int, v_squared: Floats) -> Iterator[Violation]:
    """A device has one power in each period, so storage cannot charge and discharge at once.

    A method that did both would waste energy, and fail the balance here.
    """
    technology, size_kw = plan.sites[device].technology, plan.sizes_kw[device]
    output_kw, reactive_kvar = plan.output_kw[:, device], plan.reactive_kvar[:, device]
    excesses = {"power factor": np.abs(reactive_kvar) - technology.kvar_per_kw * np.abs(output_kw)}
    if technology.kind == "capacitor":
        excesses = {"rating": np.abs(output_kw), "admittance": np.abs(reactive_kvar - size_kw * v_squared)}
    elif technology.kind == "storage":
        stored_kwh = plan.stored_kwh[:, device]
        excesses["rating"] = np.abs(output_kw) - size_kw
        excesses["energy rating"] = np.maximum(-stored_kwh, stored_kwh - technology.storage_hours * size_kw)
        excesses["energy balance"] = _imbalance_kwh(problem, output_kw, stored_kwh, technology.round_trip_efficiency)
    else:
        available_kw = size_kw * (1.0 if technology.kind == "firm" else problem.periods.outputs[technology.kind])
        excesses["available output"] = np.maximum(-output_kw, output_kw - available_kw)
    name = _name(problem, plan, device)
    for rule, excess in excesses.items():
        period = int(excess.argmax())
        if not excess[period] <= TOLERANCE * problem.peak_load_kw:
            message = f"at {problem.periods.labels[period]}, {name} breaks its {rule} by {excess[period]:.4g}"
            yield Violation(rule.replace(" ", "_"), name, float(excess[period]), 0.0, message)


def _imbalance_kwh(problem: Problem, output_kw: Floats, stored_kwh: Floats, round_trip_efficiency: float) -> Floats:
    """The dispatch is replayed through each block, from the energy with which that block ends."""
    efficiency = math.sqrt(round_trip_efficiency)
    gain_kw = np.where(output_kw > 0, -output_kw / efficiency, -output_kw * efficiency)
    gain_kwh = gain_kw * problem.chronology.durations_h
    replayed = [stored_kwh[block[-1]] + np.cumsum(gain_kwh[block]) for block in problem.chronology.blocks]
    return np.abs(np.concatenate(replayed) - stored_kwh)


def _name(problem: Problem, plan: Plan, device: int) -> str:
    site = plan.sites[device]
    return f"{site.technology.name} at bus {problem.model.layout.buses[site.bus]}"
