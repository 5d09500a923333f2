"""The independent checker. It walks each unit through the hours, and shares nothing with the models."""

import math
from dataclasses import dataclass

import numpy as np

from networks.arrays import Floats
from networks.fleet.model import Unit
from planner.framework.results import Violation
from planner.optimisation.thermal_checks import check_range, fuel_cost
from planner.studies.commit.problem import Problem, Schedule


@dataclass(frozen=True)
class Checked:
    """Rows are units and columns are hours."""

    schedule: Schedule
    fuel_costs: Floats
    startup_costs: Floats
    reserve_mw: Floats
    violations: list[Violation]

    @property
    def cost(self) -> float:
        return float(self.fuel_costs.sum() + self.startup_costs.sum())


def check_schedule(problem: Problem, schedule: Schedule) -> Checked:
    fuel_costs = np.zeros(schedule.on.shape)
    startup_costs = np.zeros(schedule.on.shape)
    reserve_mw = np.zeros(schedule.on.shape)
    violations: list[Violation] = []
    for index, unit in enumerate(problem.units):
        on = schedule.on[index].tolist()
        outputs_mw = schedule.output_mw[index].tolist()
        fuel_costs[index] = _fuel_costs(unit, on, outputs_mw)
        startup_costs[index] = _check_states(unit, on, violations)
        reserve_mw[index] = _check_outputs(unit, on, outputs_mw, violations)
    for hour in range(problem.hours):
        violations += _check_hour(problem, schedule, hour, float(reserve_mw[:, hour].sum()))
    return Checked(schedule, fuel_costs, startup_costs, reserve_mw, violations)


def _fuel_costs(unit: Unit, on: list[bool], outputs_mw: list[float]) -> list[float]:
    return [fuel_cost(unit, p_mw) if is_on else 0.0 for is_on, p_mw in zip(on, outputs_mw, strict=True)]


def _check_hour(problem: Problem, schedule: Schedule, hour: int, reserve_mw: float) -> list[Violation]:
    where = f"hour {hour + 1}"
    renewable_mw = float(schedule.renewable_mw[hour])
    least_mw = sum(float(renewable.min_mw[hour]) for renewable in problem.renewables)
    most_mw = sum(float(renewable.max_mw[hour]) for renewable in problem.renewables)
    output_mw = math.fsum(schedule.output_mw[:, hour]) + renewable_mw
    demand_mw = float(problem.demand_mw[hour])
    return [
        *check_range("renewables", where, renewable_mw, least_mw, most_mw, "the renewable output"),
        *check_range("balance", where, output_mw, demand_mw, demand_mw, "the output"),
        *check_range("reserve", where, reserve_mw, float(problem.reserve_mw[hour]), math.inf, "the reserve"),
    ]


def _check_states(unit: Unit, on: list[bool], violations: list[Violation]) -> list[float]:
    """Add to `violations`, and return each hour's start cost."""
    was_on = unit.initial_status_h > 0
    lasted_h = abs(unit.initial_status_h)
    costs = []
    for hour, is_on in enumerate(on, 1):
        where = f"unit {unit.name}, hour {hour}"
        starts = is_on and not was_on
        stops = was_on and not is_on
        if stops and lasted_h < unit.min_up_h:
            message = f"{where}: it stops after {lasted_h} h on, not {unit.min_up_h}"
            violations.append(Violation("min_up", where, lasted_h, unit.min_up_h, message))
        if starts and lasted_h < unit.min_down_h:
            message = f"{where}: it starts after {lasted_h} h off, not {unit.min_down_h}"
            violations.append(Violation("min_down", where, lasted_h, unit.min_down_h, message))
        if unit.must_run and not is_on:
            violations.append(Violation("must_run", where, 0, 1, f"{where}: it must run, but is off"))

        costs.append(_start_cost(unit, lasted_h) if starts else 0.0)
        if starts or stops:
            lasted_h = 0
        lasted_h += 1
        was_on = is_on
    return costs


def _start_cost(unit: Unit, off_h: int) -> float:
    _, due = unit.start_costs[0]
    for from_off_h, cost in unit.start_costs:
        if from_off_h <= off_h:
            due = cost
    return due


def _check_outputs(unit: Unit, on: list[bool], outputs_mw: list[float], violations: list[Violation]) -> list[float]:
    """Add to `violations`, and return each hour's reserve: how much more the unit could give within every limit."""
    was_on = unit.initial_status_h > 0
    previous_mw = unit.p_initial_mw if was_on else 0.0
    reserves_mw = []
    for hour, (is_on, p_mw) in enumerate(zip(on, outputs_mw, strict=True), 1):
        where = f"unit {unit.name}, hour {hour}"
        floor_mw = unit.p_min_mw if is_on else 0.0
        ceiling_mw = unit.p_max_mw if is_on else 0.0
        violations += check_range("output", where, p_mw, floor_mw, ceiling_mw, "the output")

        if previous_mw is not None:
            previous_floor_mw = unit.p_min_mw if was_on else 0.0
            rise_mw = (p_mw - floor_mw) - (previous_mw - previous_floor_mw)
            ramp_up_mw = unit.ramp_up_mw_per_h
            violations += check_range("ramp", where, rise_mw, -unit.ramp_down_mw_per_h, ramp_up_mw, "the change")
            ceiling_mw = min(ceiling_mw, p_mw - rise_mw + ramp_up_mw)
            if was_on and not is_on:
                what = "the output before it stops"
                violations += check_range("shutdown_limit", where, previous_mw, 0, unit.shutdown_limit_mw, what)
        if is_on and not was_on:
            violations += check_range("startup_limit", where, p_mw, 0, unit.startup_limit_mw, "the output as it starts")
            ceiling_mw = min(ceiling_mw, unit.startup_limit_mw)
        is_off_next_hour = hour < len(on) and not on[hour]
        if is_off_next_hour:
            ceiling_mw = min(ceiling_mw, unit.shutdown_limit_mw)

        reserves_mw.append(max(ceiling_mw - p_mw, 0.0))
        was_on = is_on
        previous_mw = p_mw
    return reserves_mw
