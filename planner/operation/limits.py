"""Which limits a solved flow breaks, which it just meets, and which could not be checked."""

from dataclasses import replace

import numpy as np

from networks.arrays import Floats
from networks.errors import listed
from networks.flow.solve import Solution
from networks.grid import PQ, PV, Grid
from planner.framework.checks import InputChecks
from planner.framework.results import Violation

# Per unit for a voltage, and a fraction of the rating for a branch.
TOLERANCE = 1e-7
BINDING = 1e-5
MOST_NAMED = 10


def violations(solution: Solution) -> list[Violation]:
    return broken(solution.grid, np.abs(solution.voltage), np.abs(solution.voltage), solution.loading)


def broken(grid: Grid, lowest: Floats, highest: Floats, loading: Floats) -> list[Violation]:
    """Worst first."""
    found = []
    for limit, magnitude, allowed, sign, word in (
        ("v_min", lowest, grid.v_min, -1, "below"),
        ("v_max", highest, grid.v_max, 1, "above"),
    ):
        for bus in np.flatnonzero(sign * (magnitude - allowed) > TOLERANCE):
            value, where = float(magnitude[bus]), f"bus {grid.buses[bus]}"
            name = "lower" if sign < 0 else "upper"
            message = (
                f"{where} is at {value:.5f} pu, {abs(value - allowed[bus]):.3g} pu {word} "
                f"its {name} voltage limit of {allowed[bus]:g} pu"
            )
            found.append(Violation(limit, where, value, float(allowed[bus]), message))
    for branch in np.flatnonzero(loading > 1 + TOLERANCE):
        value, where = float(loading[branch]), f"branch {grid.branches[branch]}"
        message = f"{where} carries {100 * value:.5g} % of its rating, {100 * (value - 1):.3g} % too much"
        found.append(Violation("rating", where, value, 1.0, message))
    return sorted(found, key=lambda violation: -abs(violation.value - violation.allowed))


def binding_limits(solution: Solution) -> list[str]:
    return binding(solution.grid, np.abs(solution.voltage), np.abs(solution.voltage), solution.loading)


def binding(grid: Grid, lowest: Floats, highest: Floats, loading: Floats) -> list[str]:
    notes = []
    for name, magnitude, allowed in (("lower", lowest, grid.v_min), ("upper", highest, grid.v_max)):
        buses = np.flatnonzero((np.abs(magnitude - allowed) <= BINDING) & (grid.kind == PQ))
        if len(buses):
            notes.append(f"The {name} voltage limit binds at bus {listed(grid.buses[bus] for bus in buses)}.")
    branches = np.flatnonzero(np.abs(loading - 1) <= BINDING)
    if len(branches):
        notes.append(f"The rating binds on branch {listed(grid.branches[branch] for branch in branches)}.")
    return notes


def unchecked_limits(grid: Grid, *, q_limits: bool) -> list[str]:
    unrated = int(np.sum(~grid.is_rated))
    notes = []
    if unrated == len(grid.branches):
        notes.append("Branch loading was not checked: the case gives no ratings.")
    elif unrated:
        notes.append(f"Loading was not checked on the {unrated} of {len(grid.branches)} branches with no rating.")
    if not (q_limits or grid.q_limits) and (grid.kind == PV).any():
        notes.append("Generators' reactive limits were not enforced; --q-limits enforces them.")
    return notes


def reactive_warnings(solution: Solution) -> list[str]:
    """Generators that are past a reactive limit, or that keep to it and so miss their set-point."""
    nodal, grid = solution.nodal, solution.grid
    output, notes = nodal.gather(solution.generation.imag), []
    for bus in np.flatnonzero((grid.kind == PV) & (nodal.kind[nodal.node] == PV)):
        node, name = nodal.node[bus], grid.buses[bus]
        kvar, low, high = (q[node] * grid.base_kva for q in (output, nodal.q_min, nodal.q_max))
        if solution.node_kind[node] == PQ:
            notes.append(
                f"the generator at bus {name} is at its reactive limit of {kvar:+z,.1f} kvar, so it misses its "
                f"set-point: {abs(solution.voltage[bus]):.5f} pu instead of {grid.v_set[bus]:g} pu"
            )
        elif not nodal.q_min[node] - TOLERANCE <= output[node] <= nodal.q_max[node] + TOLERANCE:
            notes.append(
                f"the generator at bus {name} gives {kvar:+,.1f} kvar, outside its reactive limits of "
                f"{low:,.1f} to {high:,.1f} kvar"
            )
    rest = len(notes) - MOST_NAMED
    return notes[:MOST_NAMED] + ([f"{rest} more generators are at or past a reactive limit"] if rest > 0 else [])


def with_voltage_limits(grid: Grid, lowest_pu: float | None, highest_pu: float | None, checks: InputChecks) -> Grid:
    v_min = grid.v_min if lowest_pu is None else np.full(len(grid.buses), float(lowest_pu))
    v_max = grid.v_max if highest_pu is None else np.full(len(grid.buses), float(highest_pu))
    if lowest_pu is None or highest_pu is None:
        # A case often pins its source with equal limits, which one new limit should not turn into a contradiction.
        pinned = (grid.v_min == grid.v_max) & (v_min > v_max)
        v_min, v_max = (
            (np.where(pinned, 0.0, v_min), v_max) if lowest_pu is None else (v_min, np.where(pinned, 2.0, v_max))
        )
    if (v_min > v_max).any():
        bus = int((v_min - v_max).argmax())
        cause = f"the lower voltage limit, {v_min[bus]:g} pu, is above the upper, {v_max[bus]:g} pu"
        checks.fault(cause, "--v-max" if lowest_pu is None else "--v-min")
    return replace(grid, v_min=v_min, v_max=v_max)
