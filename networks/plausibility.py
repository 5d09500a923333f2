"""Warnings about figures that can be read, but that may not mean what the user meant."""

import networkx as nx
import numpy as np
from scipy.sparse.linalg import spsolve

from networks.errors import listed
from networks.flow.nodal import NodalModel
from networks.generators import scheduled_generators, source_generators
from networks.grid import PQ, SLACK, Grid

# Few real networks have many resistances above this in per unit; most feeders do in ohms.
HIGH_RESISTANCE_PU = 0.5
HIGH_VOLTAGE_DROP_PU = 0.1
# No tap changer reaches this far, so a ratio outside is probably a position or a percentage.
USUAL_TAP_RATIOS = (0.7, 1.4)
# Above any real voltage level, so the figure is probably in volts.
HIGH_BASE_KV = 1200
# A source's stated output is within this share of the load from what the other generators leave to it.
BALANCE_TOLERANCE = 0.1


def doubts(grid: Grid) -> list[str]:
    """Those that apply to a case in any format."""
    found = []
    if (grid.base_kv > HIGH_BASE_KV).any():
        found.append(f"a base_kv of {np.nanmax(grid.base_kv):g} looks like volts, not kV")
    negative = [grid.branches[branch] for branch in np.flatnonzero(grid.impedance.real < 0)]
    if negative:
        found.append(f"the resistance is negative on {listed(negative, 5)}")
    return found


def per_unit_doubts(graph: nx.MultiDiGraph, grid: Grid) -> list[str]:
    resistances = [branch["r_pu"] for _, _, branch in graph.edges(data=True) if "r_pu" in branch]
    if not resistances or np.quantile(resistances, 0.9) <= HIGH_RESISTANCE_PU:
        return []
    if _rough_voltage_drop_pu(grid) <= HIGH_VOLTAGE_DROP_PU:
        return []
    return [
        f"the per-unit resistances reach {max(resistances):g} and give a large voltage drop, so they look like "
        "ohms; if they are, head them r_ohm and x_ohm"
    ]


def tap_doubts(grid: Grid) -> list[str]:
    lowest, highest = USUAL_TAP_RATIOS
    ratios = np.abs(grid.ratio)
    odd = np.flatnonzero((ratios < lowest) | (ratios > highest))
    if not len(odd):
        return []
    branches = listed((f"{grid.branches[branch]} has {ratios[branch]:g}" for branch in odd), 5)
    return [f"a tap is read as a ratio, such as 1.025, and not as a position or a change in percent, but {branches}"]


def source_doubts(graph: nx.MultiDiGraph, grid: Grid) -> list[str]:
    """Generators that are taken for a source, though they may be plants on its bus."""
    buses = {grid.buses[bus]: graph.nodes[grid.buses[bus]] for bus in np.flatnonzero(grid.kind == SLACK)}
    stated_kw = sum(generator["p_kw"] for bus in buses.values() for generator in source_generators(bus))
    needed_kw = grid.load_kw - grid.generation.real.sum() * grid.base_kva
    states_the_balance = abs(stated_kw - needed_kw) <= BALANCE_TOLERANCE * abs(grid.load_kw)
    found = []
    for name, bus in buses.items():
        for generator in source_generators(bus):
            # This is how published cases write their slack machine.
            has_reactive_range = generator.get("q_min_kvar") != generator.get("q_max_kvar")
            if states_the_balance and has_reactive_range and not scheduled_generators(bus):
                continue
            if generator["p_kw"] and "is_source" not in generator:
                found.append(
                    f"the generator of {generator['p_kw']:,.6g} kW at bus {name} is taken for the source itself, "
                    "whose output the flow finds. If it is a plant, give it is_source = 0 in the generators table"
                )
    return found


def _rough_voltage_drop_pu(grid: Grid) -> float:
    """The greatest drop that the loads' currents cause, while every source and generator holds its voltage."""
    nodal = NodalModel(grid)
    free = np.flatnonzero(nodal.kind == PQ)
    if not len(free):
        return 0.0
    current = nodal.gather(grid.load - grid.generation).conj()[free]
    drop = spsolve(nodal.admittance[free][:, free].tocsc(), current)
    return float(np.max(drop.real, initial=0.0))
