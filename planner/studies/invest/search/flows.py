"""The power flows of a plan, and their slopes by finite differences. Any kind of network can give these."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.model import DIVERGED, LIMIT_TOLERANCE, Batch
from planner.studies.invest.problem.definition import Plan, Problem

# As a share of the peak load.
DIFFERENCE = 2e-5
CAPACITOR_ROUNDS = 20
CAPACITOR_TOLERANCE = 1e-9
HALVINGS = 12
# Tighter than the checker's, so that what the search accepts passes it.
TOLERANCE = LIMIT_TOLERANCE / 2


@dataclass(frozen=True, eq=False)
class Operation:
    """A row for each flow, with NaN where it has no solution. `power_kva` is what is injected at each of `buses`.

    `margins` has a column for each lower voltage limit, then each upper one, then each rating and limit on
    unbalance. A margin is positive where its limit is broken.
    """

    buses: Indices
    power_kva: Complexes
    source_kw: Floats
    margins: Floats
    voltage_pu: Floats

    @property
    def is_solved(self) -> Flags:
        return ~np.isnan(self.source_kw)


class Slopes(NamedTuple):
    """For each kW and each kvar at each bus of an operation."""

    per_kw: Floats
    per_kvar: Floats


def run_flows(problem: Problem, buses: Indices, power_kva: Complexes, *, roughly: bool = False) -> Operation:
    """One flow for each period. With `roughly`, regulators stay where they are, which is quick and smooth."""
    model, limits = problem.model, problem.model.limits
    if roughly:
        model = model.stand_in or model
    rows = np.arange(len(problem.periods))
    sites = np.broadcast_to(buses, power_kva.shape).copy()
    batch = Batch(problem.periods, rows, sites, power_kva / problem.base_kva)
    sources, margins, voltages = [], [], []
    for chunk in batch.chunks(len(limits.points)):
        flows = model.solve_batch(chunk)
        voltage = flows.magnitude
        source_kw = flows.source_power.sum(axis=1) * problem.base_kva
        sources.append(np.where(np.isnan(voltage[:, 0]), np.nan, source_kw))
        overload = flows.rated_loading - limits.max_loading[limits.is_rated]
        columns = [limits.v_min - voltage, voltage - limits.v_max, overload]
        if limits.has_unbalance_limit:
            columns.append(limits.unbalance_margins(flows.unbalance_pct))
        margins.append(np.hstack(columns))
        voltages.append(voltage)
    return Operation(buses, power_kva, np.concatenate(sources), np.vstack(margins), np.vstack(voltages))


def squared_voltages(problem: Problem, operation: Operation) -> Floats:
    """At each of the operation's buses: the mean over its phases, or 1 where there is no solution."""
    is_at_bus = problem.model.limits.bus_of_point[:, None] == operation.buses
    squared = operation.voltage_pu**2 @ is_at_bus / np.maximum(is_at_bus.sum(axis=0), 1)
    return np.where(squared > 0, squared, 1.0)


def operate(problem: Problem, plan: Plan) -> tuple[Plan, Operation]:
    """The plan comes back with the reactive power that its capacitors really give."""
    is_capacitor = np.array([site.technology.is_capacitor for site in plan.sites], dtype=bool)
    operation = run_flows(problem, plan.buses, plan.output_kw + 1j * plan.reactive_kvar)
    for _ in range(CAPACITOR_ROUNDS if is_capacitor.any() else 0):
        reactive_kvar = np.where(is_capacitor, plan.sizes_kw * squared_voltages(problem, operation), plan.reactive_kvar)
        if np.abs(reactive_kvar - plan.reactive_kvar).max() <= CAPACITOR_TOLERANCE * problem.peak_load_kw:
            break
        plan = replace(plan, reactive_kvar=reactive_kvar)
        operation = run_flows(problem, plan.buses, plan.output_kw + 1j * reactive_kvar)
    return plan, operation


def drawn_back(problem: Problem, operation: Operation) -> Operation:
    """In each period that has no solution, the injections are halved until it has one."""
    for halving in range(1, HALVINGS + 1):
        if operation.is_solved.all():
            break
        share = 0.5 if halving < HALVINGS else 0.0
        power_kva = np.where(operation.is_solved[:, None], 1.0, share) * operation.power_kva
        operation = run_flows(problem, operation.buses, power_kva)
    return operation


def excess(problem: Problem, operation: Operation) -> Floats:
    """In each flow, how far the worst limit is broken. It is zero where all are met."""
    worst = operation.margins.max(axis=1)
    if problem.export_limit_kw is not None:
        worst = np.maximum(worst, (-operation.source_kw - problem.export_limit_kw) / problem.base_kva)
    return np.where(operation.is_solved, np.where(worst > TOLERANCE, worst, 0.0), DIVERGED)


def slopes_of(
    problem: Problem, operation: Operation, has_reactive: Flags, rows: Indices, limits: Indices
) -> tuple[Slopes, Slopes]:
    """Those of the source's power in every period, and those of the margin `limits[k]` in the period `rows[k]`."""
    step_kva = DIFFERENCE * problem.peak_load_kw
    buses = operation.buses
    if problem.model.stand_in:
        operation = run_flows(problem, buses, operation.power_kva, roughly=True)
    of_source = Slopes(*np.zeros((2, len(operation.source_kw), len(buses))))
    of_margins = Slopes(*np.zeros((2, len(rows), len(buses))))
    changes = (
        (step_kva, buses, of_source.per_kw, of_margins.per_kw),
        (1j * step_kva, buses[has_reactive], of_source.per_kvar, of_margins.per_kvar),
    )
    for change_kva, changed_buses, source_slopes, margin_slopes in changes:
        for bus in np.unique(changed_buses):
            is_here = buses == bus
            power_kva = operation.power_kva.copy()
            power_kva[:, is_here.argmax()] += change_kva
            moved = run_flows(problem, buses, power_kva, roughly=True)
            source_change = moved.source_kw - operation.source_kw
            margin_change = moved.margins[rows, limits] - operation.margins[rows, limits]
            source_slopes[:, is_here] = np.nan_to_num(source_change[:, None] / step_kva)
            margin_slopes[:, is_here] = np.nan_to_num(margin_change[:, None] / step_kva)
    return of_source, of_margins
