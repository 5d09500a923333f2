"""The AC flow of many trees in one compiled call, by backward and forward sweeps.

A phase shift changes no magnitude in a tree, so only the size of each ratio is used.
"""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices, compiled, nested
from networks.model import DIVERGED, SEARCH_TOLERANCE
from planner.studies.reconfigure.problem.links import Links
from planner.studies.reconfigure.problem.trees import NONE, Graph, Tree, grow

MOST_SWEEPS = 100
SETTLED_PU = 1e-10
# The columns of the figures.
LOSS, VIOLATION, STABILITY = range(3)


class Circuit(NamedTuple):
    """The first three are by link, the next four by bus, and the rest by rated branch."""

    impedance: Complexes
    half_charging: Complexes
    inverse_tap: Floats
    shunt: Complexes
    v_set: Floats
    v_min: Floats
    v_max: Floats
    rated_link: Indices
    rated_share: Complexes
    rated_half_charging: Complexes
    max_power: Floats
    max_current: Floats

    @classmethod
    def of(cls, links: Links) -> "Circuit":
        grid = links.grid
        rated = np.flatnonzero(grid.is_rated)
        return cls(
            impedance=links.impedance,
            half_charging=links.summed(grid.charging / 2),
            inverse_tap=1 / np.abs(grid.ratio[links.first_branch]),
            shunt=grid.shunt.astype(complex),
            v_set=grid.v_set,
            v_min=grid.v_min,
            v_max=grid.v_max,
            rated_link=links.link_of_branch[rated],
            rated_share=links.share[rated],
            rated_half_charging=grid.charging[rated].astype(complex) / 2,
            max_power=grid.max_power[rated],
            max_current=grid.max_current[rated],
        )


class Loading(NamedTuple):
    """A row for each period. `output` is the complex power of a new unit of size one."""

    demand: Complexes
    output: Complexes
    shares: Floats


class _State(NamedTuple):
    """By bus. `series` is the current in the link that feeds it, and `drawn` all that it takes from that link."""

    demand: Complexes
    voltage: Complexes
    drawn: Complexes
    series: Complexes
    # Where that link has a tap, these turn the voltage at each end into the one that its impedance sees.
    parent_turns: Floats
    own_turns: Floats


@compiled
def sweep_trees(
    graph: Graph, circuit: Circuit, loading: Loading, tree: Tree, closed: Flags, sites: Indices, sizes: Floats
) -> Floats:
    """For each row: the mean loss, the worst violation and the highest stability index. `tree` is working space.

    The loss is NaN where the sweeps do not settle.
    """
    buses = len(graph.is_source)
    phasors = np.zeros((4, buses), np.complex128)
    turns = np.zeros((2, buses))
    state = _State(phasors[0], phasors[1], phasors[2], phasors[3], turns[0], turns[1])
    figures = np.zeros((len(closed), 3))
    for row in range(len(closed)):
        is_solved = grow(graph, closed[row], tree) == buses
        if is_solved:
            _start_flat(graph, circuit, tree, state)
        for period in range(len(loading.shares)):
            for bus in range(buses):
                state.demand[bus] = loading.demand[period, bus]
            for unit in range(sites.shape[1]):
                state.demand[sites[row, unit]] -= sizes[row, unit] * loading.output[period]
            is_solved = is_solved and _settle(circuit, tree, state)
            if not is_solved:
                figures[row, LOSS] = np.nan
                figures[row, VIOLATION] = DIVERGED
                break
            loss, index = _loss_and_stability(circuit, tree, state)
            figures[row, LOSS] += loading.shares[period] * loss
            figures[row, STABILITY] = max(figures[row, STABILITY], index)
            figures[row, VIOLATION] = max(figures[row, VIOLATION], _violation(graph, circuit, tree, state))
    return figures


@nested
def _squared(value: complex) -> float:
    return value.real**2 + value.imag**2


@nested
def _start_flat(graph: Graph, circuit: Circuit, tree: Tree, state: _State) -> None:
    for bus in tree.order:
        link = tree.link[bus]
        if link == NONE:
            state.voltage[bus] = circuit.v_set[bus]
            continue
        is_forward = graph.end[link] == bus
        state.parent_turns[bus] = circuit.inverse_tap[link] if is_forward else 1.0
        state.own_turns[bus] = 1.0 if is_forward else circuit.inverse_tap[link]
        state.voltage[bus] = state.voltage[tree.parent[bus]] * (state.parent_turns[bus] / state.own_turns[bus])


@nested
def _settle(circuit: Circuit, tree: Tree, state: _State) -> bool:
    voltage, drawn = state.voltage, state.drawn
    buses = len(voltage)
    for _ in range(MOST_SWEEPS):
        for bus in range(buses):
            admittance = state.demand[bus].conjugate() * (1 / _squared(voltage[bus])) + circuit.shunt[bus]
            drawn[bus] = admittance * voltage[bus]
        for place in range(buses - 1, -1, -1):
            bus = tree.order[place]
            link, parent = tree.link[bus], tree.parent[bus]
            if link == NONE:
                break
            charging = circuit.half_charging[link]
            own, above = state.own_turns[bus], state.parent_turns[bus]
            state.series[bus] = drawn[bus] * (1 / own) + charging * voltage[bus] * own
            drawn[parent] += (state.series[bus] + charging * voltage[parent] * above) * above
        moved = 0.0
        for bus in tree.order:
            link = tree.link[bus]
            if link != NONE:
                sent = voltage[tree.parent[bus]] * state.parent_turns[bus]
                updated = (sent - circuit.impedance[link] * state.series[bus]) * (1 / state.own_turns[bus])
                moved += _squared(updated - voltage[bus])
                voltage[bus] = updated
        if moved < SETTLED_PU**2:
            return True
    return False


@nested
def _loss_and_stability(circuit: Circuit, tree: Tree, state: _State) -> tuple[float, float]:
    loss = 0.0
    index = 0.0
    for bus in tree.order:
        link = tree.link[bus]
        if link != NONE:
            sent = state.voltage[tree.parent[bus]] * state.parent_turns[bus]
            received = state.voltage[bus] * state.own_turns[bus]
            loss += circuit.impedance[link].real * _squared(state.series[bus])
            loss += circuit.half_charging[link].real * (_squared(sent) + _squared(received))
            index = max(index, 1 - (2 * (received * sent.conjugate()).real / _squared(sent) - 1) ** 2)
    return loss, index


@nested
def _violation(graph: Graph, circuit: Circuit, tree: Tree, state: _State) -> float:
    violation = 0.0
    for bus in range(len(state.voltage)):
        magnitude = np.sqrt(_squared(state.voltage[bus]))
        margin = max(circuit.v_min[bus] - magnitude, magnitude - circuit.v_max[bus])
        if margin > SEARCH_TOLERANCE:
            violation += margin
    for rated in range(len(circuit.rated_link)):
        link = circuit.rated_link[rated]
        bus = graph.end[link] if tree.link[graph.end[link]] == link else graph.start[link]
        if tree.link[bus] != link:
            continue
        series = circuit.rated_share[rated] * state.series[bus]
        charging = circuit.rated_half_charging[rated]
        sent = state.voltage[tree.parent[bus]] * state.parent_turns[bus]
        received = state.voltage[bus] * state.own_turns[bus]
        per_ampere = (circuit.inverse_tap[link] / circuit.max_current[rated]) ** 2
        per_kva = 1 / circuit.max_power[rated] ** 2
        at_parent = _squared(series + charging * sent) * max(per_ampere, per_kva * _squared(sent))
        at_bus = _squared(series - charging * received) * max(per_ampere, per_kva * _squared(received))
        margin = np.sqrt(max(at_parent, at_bus)) - 1
        if margin > SEARCH_TOLERANCE:
            violation += margin
    return violation
