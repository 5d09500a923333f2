"""The figures that the bounds work from, as arrays for compiled code. Voltages are squared.

Every bound here is on the configurations that meet the limits and cost less than some cutoff. A cost is the loss plus
`size_cost` times the total size of the units.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.model import LIMIT_TOLERANCE
from planner.optimisation.branch_flow.network import LOWEST_VOLTAGE_PU, highest_voltage
from planner.studies.reconfigure.problem.definition import Problem

# What is decided for a link.
UNDECIDED, CLOSED, OPEN = 0, 1, 2


class Relaxation(NamedTuple):
    # By link.
    impedance: Complexes
    tap_squared: Floats
    max_flow: Floats
    # By bus. At a source, both voltages are its set-point.
    v_low: Floats
    v_high: Floats
    may_generate: Flags
    # By period and bus: the least that a bus draws. Its shunts may draw up to `shunt_range` more.
    demand: Complexes
    shunt_range: Complexes
    total_shunt_range: complex
    # By period.
    shares: Floats
    output: Floats
    # No impedance sees a higher voltage than `v_ceiling`.
    v_ceiling: float
    v_source: float
    # In every tree, all power flows away from the sources and the voltage only falls.
    only_loads: bool
    # The same would hold without the units, and a unit that gives less is just a smaller one.
    only_units_raise_voltage: bool
    # The most that all generators inject in one period, and the reactive loss for each unit of active loss.
    most_generation: complex
    most_x_over_r: float
    total_resistance: float
    # The units. A row of `site_sets` is one choice of buses.
    site_sets: Indices
    kvar_per_kw: float
    max_size: float
    max_total: float
    size_cost: float


def relax(problem: Problem) -> Relaxation:
    """Clusters' means stand for a long profile. The relaxed loss is convex in the demand, so that only lowers it."""
    links, placement = problem.links, problem.placement
    grid = links.grid
    periods = placement.horizon.searched
    periods = periods.only(np.flatnonzero(periods.hours > 0))
    v_low = np.where(grid.is_source, grid.v_set, np.maximum(grid.v_min - LIMIT_TOLERANCE, LOWEST_VOLTAGE_PU)) ** 2
    v_high = np.where(grid.is_source, grid.v_set, grid.v_max + LIMIT_TOLERANCE) ** 2
    tap_squared = np.abs(grid.ratio[links.first_branch]) ** 2
    least_shunt, most_shunt = _shunt_draw(problem, v_low, v_high)
    demand = np.where(grid.is_source, 0, problem.demand(periods) + least_shunt)
    generation = complex(np.maximum(-demand.real, 0).sum(axis=1).max(), np.maximum(-demand.imag, 0).sum(axis=1).max())
    shunt_range = np.where(grid.is_source, 0, most_shunt - least_shunt)
    may_generate = np.minimum(demand.real, demand.imag).min(axis=0) < 0
    if problem.has_units:
        may_generate[placement.candidates] = True
    has_taps = bool((tap_squared != 1).any())
    is_passive = generation == 0 and not has_taps

    kvar_per_kw = float(placement.technology.kvar_per_kw)
    size_cost = placement.objective.per_size_kw / placement.objective.per_loss_kw
    max_total = placement.max_total if problem.has_units else 0.0
    generation += complex(1, kvar_per_kw) * max_total * periods.output.max()
    r, x = links.impedance.real, links.impedance.imag
    v_source = float(v_high[grid.is_source].max())
    v_ceiling = float(max(v_high.max(), (v_high[links.graph.start] / tap_squared).max()))
    v_ceiling = min(v_ceiling, highest_voltage(grid, generation) ** 2)
    site_sets = list(combinations(sorted(placement.candidates.tolist()), problem.unit_count))
    return Relaxation(
        impedance=links.impedance,
        tap_squared=tap_squared,
        max_flow=_max_flow(problem, v_ceiling),
        v_low=v_low,
        v_high=v_high,
        may_generate=may_generate,
        demand=np.ascontiguousarray(demand),
        shunt_range=shunt_range,
        total_shunt_range=complex(shunt_range.sum()),
        shares=periods.shares,
        output=np.ascontiguousarray(periods.output, dtype=float),
        v_ceiling=float(v_ceiling),
        v_source=v_source,
        only_loads=is_passive and not problem.has_units,
        only_units_raise_voltage=is_passive and len(periods) == 1 and kvar_per_kw == 0 and size_cost == 0,
        most_generation=complex(generation),
        most_x_over_r=float((x / np.maximum(r, 1e-30)).max()),
        total_resistance=float(r.sum()),
        site_sets=np.array(site_sets, dtype=np.int64).reshape(len(site_sets), problem.unit_count),
        kvar_per_kw=kvar_per_kw,
        max_size=float(placement.max_size),
        max_total=float(max_total),
        size_cost=float(size_cost),
    )


def _shunt_draw(problem: Problem, v_low: Floats, v_high: Floats) -> tuple[Complexes, Complexes]:
    """The least and the most that each bus's shunts draw. The charging of a branch is gone if that is open."""
    grid = problem.links.grid
    least, most = _ordered(grid.shunt.conj() * v_low, grid.shunt.conj() * v_high)
    for ends, tap in ((grid.start, np.abs(grid.ratio)), (grid.end, 1.0)):
        drawn = grid.charging.conj() / 2 * v_high[ends] / tap**2
        low, high = _ordered(drawn, np.zeros_like(drawn))
        np.add.at(least, ends, low)
        np.add.at(most, ends, high)
    return least, most


def _ordered(one: Complexes, other: Complexes) -> tuple[Complexes, Complexes]:
    """The lesser and the greater, of the real and of the imaginary parts."""
    lesser = np.minimum(one.real, other.real) + 1j * np.minimum(one.imag, other.imag)
    return lesser, one + other - lesser


def _max_flow(problem: Problem, v_ceiling: float) -> Floats:
    """What a link's ratings allow its impedance to carry, where there is no tap."""
    links = problem.links
    grid = links.grid
    rating = np.minimum(grid.max_power, grid.max_current * np.sqrt(v_ceiling)) * (1 + LIMIT_TOLERANCE)
    by_branch = (rating + np.abs(grid.charging) / 2 * v_ceiling) / np.maximum(np.abs(links.share), 1e-30)
    by_link = np.full(len(links), np.inf)
    np.minimum.at(by_link, links.link_of_branch, by_branch)
    return by_link
