"""A placement as rows that every feasible plan meets: low <= form(voltages) - what the units give <= high.

The rows are each unknown node's active power, its reactive power and its squared voltage, and then the other limits.
A cost is the objective less its constant, over `cost_unit`.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.flow.feeder import Feeder
from networks.flow.meshed import Q_LIMIT_TOLERANCE_PU
from networks.grid import PV
from planner.optimisation.branch_flow.network import LOWEST_VOLTAGE_PU
from planner.optimisation.coverage import power_flow_of
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.nodal.forms import Forms, Rows
from planner.studies.place.proof.nodal.pattern import Pattern

ACTIVE, REACTIVE, VOLTAGE, RATING = range(4)


class System(NamedTuple):
    """Flat, so that compiled code can take it. A site is a place in the problem's list of candidates."""

    pattern: Pattern
    first_term: Indices  # the rows, in compressed sparse form
    term_column: Indices
    term_value: Floats
    low: Floats  # [period, row]
    high: Floats
    loss: Floats  # the form of the loss's cost
    size_price: float
    kvar_per_kw: float
    max_size: float
    max_total: float
    site_place: Indices
    output: Floats  # by period
    shares: Floats
    # The rest serve Newton's method, which only proposes.
    injection: Complexes  # [period, place]
    v_set: Floats  # squared
    holds_voltage: Flags
    y_diagonal: Complexes
    y_lower: Complexes  # by edge, in the row of its higher node
    y_upper: Complexes
    # Multipliers to mix with those whose Lagrangian is not definite. They are zero until some have been found.
    safe_multipliers: Floats


def cost_unit(problem: Problem) -> float:
    return float(max(abs(problem.objective.per_loss_kw), abs(problem.objective.per_size_kw)))


def rows_of(system: System) -> Rows:
    shape = (system.low.shape[1], len(system.loss))
    return sparse.csr_array((system.term_value, system.term_column, system.first_term), shape=shape)


def mean_period(system: System) -> System:
    """The mean of the periods' products of voltages meets these rows. So their relaxation bounds the profile too."""
    if len(system.shares) == 1:
        return system
    return system._replace(
        low=np.average(system.low, axis=0, weights=system.shares)[None, :],
        high=np.average(system.high, axis=0, weights=system.shares)[None, :],
        output=np.array([system.shares @ system.output]),
        shares=np.ones(1),
    )


def build_system(problem: Problem, forms: Forms) -> System:
    nodal = forms.nodal
    grid = nodal.grid
    nodes = forms.nodes
    periods = problem.horizon.distinct
    factors, changes = periods.change(slice(None))
    injection = nodal.gather((grid.generation - grid.load + factors @ changes).T)[nodes].T
    holds_voltage = nodal.kind[nodes] == PV

    v_low, v_high = _squared_voltage_limits(forms)
    q_low = np.zeros(len(nodes))
    q_high = np.zeros(len(nodes))
    if power_flow_of(problem).q_limits:
        q_low[holds_voltage] = nodal.q_min[nodes[holds_voltage]] - Q_LIMIT_TOLERANCE_PU
        q_high[holds_voltage] = nodal.q_max[nodes[holds_voltage]] + Q_LIMIT_TOLERANCE_PU
    else:
        q_low[holds_voltage] = -np.inf
        q_high[holds_voltage] = np.inf
    is_always_held = nodes[holds_voltage & np.isinf(q_low) & np.isinf(q_high)]
    v_low[is_always_held] = v_high[is_always_held] = nodal.v_set[is_always_held] ** 2
    rating_rows, rating_high = _ratings(forms, v_low, v_high)
    feeder = power_flow_of(problem).feeder
    if feeder is not None and not feeder.holds_voltage:
        upper_half = _upper_half_of_nose_curves(forms, feeder)
        rating_rows = sparse.vstack([rating_rows, upper_half])
        rating_high = np.append(rating_high, np.zeros(upper_half.shape[0]))

    def in_each_period(*limits: Floats) -> Floats:
        return np.tile(np.concatenate(limits), (len(periods), 1))

    low = [injection.real, injection.imag + q_low, in_each_period(v_low[nodes], np.full(len(rating_high), -np.inf))]
    high = [injection.real, injection.imag + q_high, in_each_period(v_high[nodes], rating_high)]
    powers = forms.injections()
    rows = sparse.vstack([powers.real, powers.imag, forms.squared_voltage(nodes), rating_rows], format="csr")
    rows.eliminate_zeros()
    loss = forms.power(*forms.branch_ends()).real.sum(axis=0)
    y_diagonal, y_lower, y_upper = _admittances(forms)
    return System(
        pattern=forms.pattern,
        first_term=rows.indptr.astype(np.int64),
        term_column=rows.indices.astype(np.int64),
        term_value=np.ascontiguousarray(rows.data),
        low=np.ascontiguousarray(np.hstack(low)),
        high=np.ascontiguousarray(np.hstack(high)),
        loss=loss * problem.objective.per_loss_kw / cost_unit(problem),
        size_price=float(problem.objective.per_size_kw / cost_unit(problem)),
        kvar_per_kw=float(problem.technology.kvar_per_kw),
        max_size=float(problem.max_size),
        max_total=float(problem.max_total),
        site_place=forms.place[nodal.node[problem.candidates]],
        output=np.array(periods.output, dtype=float),
        shares=periods.shares,
        injection=np.ascontiguousarray(injection),
        v_set=nodal.v_set[nodes] ** 2,
        holds_voltage=holds_voltage,
        y_diagonal=y_diagonal,
        y_lower=y_lower,
        y_upper=y_upper,
        safe_multipliers=np.zeros(rows.shape[0]),
    )


def _squared_voltage_limits(forms: Forms) -> tuple[Floats, Floats]:
    """By node. Buses that a switch joins must meet each other's limits."""
    nodal = forms.nodal
    low = np.full(nodal.size, LOWEST_VOLTAGE_PU)
    high = np.full(nodal.size, np.inf)
    np.maximum.at(low, nodal.node, nodal.grid.v_min)
    np.minimum.at(high, nodal.node, nodal.grid.v_max)
    is_source = forms.place == forms.size - 1
    low[is_source] = high[is_source] = nodal.v_set[is_source]
    return low**2, high**2


def _ratings(forms: Forms, v_low: Floats, v_high: Floats) -> tuple[Rows, Floats]:
    """Rows that are convex in the voltages, and their upper limits. A switch's rating is left out."""
    grid = forms.nodal.grid
    ends = forms.branch_ends()
    near = ends[0]
    current = forms.squared_current(*ends)
    is_line = np.tile(~grid.is_switch, 2)
    max_current = np.append(grid.max_current, grid.max_current * np.abs(grid.ratio))
    in_amperes = np.flatnonzero(is_line & np.isfinite(max_current))
    of_current = sparse.diags_array(max_current[in_amperes] ** -2.0) @ current[in_amperes]

    # A rating in kVA is |I|^2 <= rating^2 / v, and 1 / v lies below its chord between the voltage limits.
    max_power = np.tile(grid.max_power, 2)
    in_kva = np.flatnonzero(is_line & np.isfinite(max_power))
    low, high = v_low[near[in_kva]], v_high[near[in_kva]]
    of_power = sparse.diags_array(max_power[in_kva] ** -2.0) @ current[in_kva]
    of_power += sparse.diags_array(1 / (low * high)) @ forms.squared_voltage(near[in_kva])
    return sparse.vstack([of_current, of_power]), np.append(np.ones(len(in_amperes)), 1 / low + 1 / high)


def _upper_half_of_nose_curves(forms: Forms, feeder: Feeder) -> Rows:
    """Rows that are at most zero where the voltage across each line's impedance is no more than that at its far end.

    A feeder's other solutions lie past voltage collapse, though with much reverse flow they can be within the limits.
    """
    grid = feeder.grid
    lines = np.flatnonzero(forms.start != forms.end)
    start, end, ratio = forms.start[lines], forms.end[lines], grid.ratio[lines]
    far = forms.nodal.node[feeder.bus[feeder.link[lines]]]
    across = forms.squared_current(end, start, -np.ones(len(lines)), 1 / ratio)
    return across - forms.product(far, far, np.where(far == end, 1.0, np.abs(ratio) ** -2.0)).real


def _admittances(forms: Forms) -> tuple[Complexes, Complexes, Complexes]:
    admittance = forms.nodal.admittance.tocoo()
    row, column = forms.place[admittance.row], forms.place[admittance.col]
    values = admittance.data * forms.factor[admittance.col]
    diagonal = np.zeros(forms.size, dtype=complex)
    np.add.at(diagonal, row[row == column], values[row == column])
    lower, upper = np.zeros((2, len(forms.pattern.edge_high)), dtype=complex)
    for by_edge, chosen in ((lower, row > column), (upper, row < column)):
        np.add.at(by_edge, forms.edge_between(row[chosen], column[chosen]), values[chosen])
    return diagonal, lower, upper
