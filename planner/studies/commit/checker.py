"""The independent checker. It walks each unit through the hours, and shares nothing with the models."""

import math
from dataclasses import dataclass

import numpy as np

from networks.arrays import Floats
from networks.fleet.model import Unit
from planner.framework.results import Violation
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.dispatch.checker import breach, fuel_cost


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
    fuel, startup, reserve = np.zeros((3, *schedule.on.shape))
    broken: list[Violation] = []
    for index, unit in enumerate(problem.units):
        on, outputs = schedule.on[index].tolist(), schedule.output_mw[index].tolist()
        fuel[index] = [fuel_cost(unit, p_mw) if running else 0.0 for running, p_mw in zip(on, outputs, strict=True)]
        startup[index] = _follow_states(unit, on, broken)
        reserve[index] = _follow_outputs(unit, on, outputs, broken)
    for hour, demand_mw in enumerate(problem.demand_mw.tolist()):
        where, green_mw = f"hour {hour + 1}", float(schedule.renewable_mw[hour])
        least, most = (
            sum(float(getattr(unit, end)[hour]) for unit in problem.renewables) for end in ("min_mw", "max_mw")
        )
        broken += breach("renewables", where, green_mw, least, most, "the renewable output")
        broken += breach(
            "balance", where, math.fsum(schedule.output_mw[:, hour]) + green_mw, demand_mw, demand_mw, "the output"
        )
        broken += breach(
            "reserve", where, float(reserve[:, hour].sum()), float(problem.reserve_mw[hour]), math.inf, "the reserve"
        )
    return Checked(schedule, fuel, startup, reserve, broken)


def _follow_states(unit: Unit, on: list[bool], broken: list[Violation]) -> list[float]:
    """Each hour's start cost."""
    was_on, for_h, costs = unit.initial_status_h > 0, abs(unit.initial_status_h), []
    for hour, running in enumerate(on, 1):
        where, least_h = f"unit {unit.name}, hour {hour}", unit.min_up_h if was_on else unit.min_down_h
        if running != was_on and for_h < least_h:
            limit, event = ("min_up", "stops after {} h on") if was_on else ("min_down", "starts after {} h off")
            broken.append(Violation(limit, where, for_h, least_h, f"{where}: it {event.format(for_h)}, not {least_h}"))
        if unit.must_run and not running:
            broken.append(Violation("must_run", where, 0, 1, f"{where}: it must run, but is off"))
        due = [cost for off_h, cost in unit.start_costs if off_h <= for_h] or [unit.start_costs[0][1]]
        costs.append(due[-1] if running and not was_on else 0.0)
        was_on, for_h = running, for_h + 1 if running == was_on else 1
    return costs


def _follow_outputs(unit: Unit, on: list[bool], outputs: list[float], broken: list[Violation]) -> list[float]:
    """Each hour's reserve: how much more the unit could give within every limit."""
    was_on, reserves = unit.initial_status_h > 0, []
    before = unit.p_initial_mw if was_on else 0.0
    for hour, (running, p_mw) in enumerate(zip(on, outputs, strict=True), 1):
        where, ceiling = f"unit {unit.name}, hour {hour}", unit.p_max_mw * running
        broken += breach("output", where, p_mw, unit.p_min_mw * running, ceiling, "the output")
        if before is not None:
            rise = (p_mw - unit.p_min_mw * running) - (before - unit.p_min_mw * was_on)
            broken += breach("ramp", where, rise, -unit.ramp_down_mw_per_h, unit.ramp_up_mw_per_h, "the change")
            ceiling = min(ceiling, p_mw - rise + unit.ramp_up_mw_per_h)
            if was_on and not running:
                broken += breach(
                    "shutdown_limit", where, before, 0, unit.shutdown_limit_mw, "the output before it stops"
                )
        if running and not was_on:
            broken += breach("startup_limit", where, p_mw, 0, unit.startup_limit_mw, "the output as it starts")
            ceiling = min(ceiling, unit.startup_limit_mw)
        if hour < len(on) and not on[hour]:
            ceiling = min(ceiling, unit.shutdown_limit_mw)
        reserves.append(max(ceiling - p_mw, 0.0))
        was_on, before = running, p_mw
    return reserves
