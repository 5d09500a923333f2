"""Warnings about figures that can be read but look as if they were in another unit."""

import networkx as nx
import numpy as np
from scipy.sparse.linalg import spsolve

from networks.errors import listed
from networks.flow.nodal import NodalModel
from networks.grid import SLACK, Grid

# Few real networks have many resistances above this in per unit; most feeders do in ohms.
HIGH_RESISTANCE_PU = 0.5
HIGH_VOLTAGE_DROP_PU = 0.1
# Above any real voltage level, so the figure is probably in volts.
HIGH_BASE_KV = 1200


def doubts(graph: nx.MultiDiGraph, grid: Grid) -> list[str]:
    found = []
    resistances = [branch["r_pu"] for *_, branch in graph.edges(data=True) if "r_pu" in branch]
    high = resistances and np.quantile(resistances, 0.9) > HIGH_RESISTANCE_PU
    if high and _rough_voltage_drop_pu(grid) > HIGH_VOLTAGE_DROP_PU:
        found.append(
            f"the per-unit resistances reach {max(resistances):g} and give a large voltage drop, so they look like "
            "ohms; if they are, head them r_ohm and x_ohm"
        )
    if (grid.base_kv > HIGH_BASE_KV).any():
        found.append(f"a base_kv of {np.nanmax(grid.base_kv):g} looks like volts, not kV")
    negative = [grid.branches[branch] for branch in np.flatnonzero(grid.impedance.real < 0)]
    if negative:
        found.append(f"the resistance is negative on {listed(negative, 5)}")
    return found


def _rough_voltage_drop_pu(grid: Grid) -> float:
    nodal = NodalModel(grid)
    free = np.flatnonzero(nodal.kind != SLACK)
    current = nodal.gather(grid.load - grid.generation).conj()[free]
    drop = spsolve(nodal.admittance[free][:, free].tocsc(), current) if len(free) else current
    return float(np.max(drop.real, initial=0.0))
