"""One solved flow of a balanced network in full detail: its tables, its generators and its sensitivities."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from networks.arrays import Floats
from networks.flow.sensitivity import formula_sensitivities, loss_sensitivities
from networks.flow.solve import Solution
from networks.grid import PQ, PV
from networks.model import LIMIT_TOLERANCE, Columns, stages
from networks.topology import live_parts

MOST_GENERATORS_NAMED = 10


@dataclass(frozen=True, eq=False)
class BalancedPoint:
    solution: Solution

    @property
    def method(self) -> str:
        return self.solution.method

    @property
    def iterations(self) -> int:
        return self.solution.iterations

    def loss_sensitivities(self, *, formula: bool) -> Floats:
        return formula_sensitivities(self.solution) if formula else loss_sensitivities(self.solution).real

    def bus_columns(self, network: Any, before: "BalancedPoint | None") -> Columns:
        solution, grid = self.solution, self.solution.grid
        buses = [network.graph.nodes[name] for name in grid.buses]
        columns: Columns = {"bus": grid.buses}
        if any("label" in bus for bus in buses):
            columns["label"] = [bus.get("label") for bus in buses]
        columns["type"] = [bus["type"] for bus in buses]
        for stage, point in stages(before, self).items():
            columns[f"v{stage}_pu"] = np.abs(point.solution.voltage)
        columns["angle_deg"] = np.degrees(np.angle(solution.voltage))
        columns["v_min_pu"] = grid.v_min
        columns["v_max_pu"] = grid.v_max
        for name, power in (("load", grid.load), ("dg", solution.added), ("generation", solution.generation)):
            columns[f"{name}_kw"] = power.real * grid.base_kva
            columns[f"{name}_kvar"] = power.imag * grid.base_kva
        return columns

    def branch_columns(self, network: Any, before: "BalancedPoint | None") -> Columns:
        """Powers and current are those at the from end."""
        solution, grid = self.solution, self.solution.grid
        _, edges, _ = live_parts(network.graph)
        columns: Columns = {"from_bus": [start for start, _, _ in edges], "to_bus": [end for _, end, _ in edges]}
        if any("name" in branch for _, _, branch in edges):
            columns["name"] = [branch.get("name") for _, _, branch in edges]
        into_from, _ = solution.branch_powers
        from_kva = into_from * grid.base_kva
        from_kv = np.abs(solution.voltage[grid.start]) * grid.base_kv[grid.start]
        columns["p_kw"] = from_kva.real
        columns["q_kvar"] = from_kva.imag
        columns["current_a"] = np.abs(from_kva) / from_kv / math.sqrt(3)
        for stage, point in stages(before, self).items():
            columns[f"loss{stage}_kw"] = np.add(*point.solution.branch_powers).real * grid.base_kva
        if grid.is_rated.any():
            for stage, point in stages(before, self).items():
                loading_pct = 100 * point.solution.loading * grid.accepted_loading
                columns[f"loading{stage}_pct"] = np.where(grid.is_rated, loading_pct, np.nan)
        return columns

    def reactive_warnings(self) -> list[str]:
        """Generators that are past a reactive limit, or that keep to it and so miss their set-point."""
        solution = self.solution
        nodal, grid = solution.nodal, solution.grid
        output = nodal.gather(solution.generation.imag)
        warnings = []
        for bus in np.flatnonzero((grid.kind == PV) & (nodal.kind[nodal.node] == PV)):
            node, name = nodal.node[bus], grid.buses[bus]
            kvar = output[node] * grid.base_kva
            low, high = nodal.q_min[node], nodal.q_max[node]
            if solution.node_kind[node] == PQ:
                warnings.append(
                    f"the generator at bus {name} is at its reactive limit of {kvar:+z,.1f} kvar, so it misses its "
                    f"set-point: {abs(solution.voltage[bus]):.5f} pu instead of {grid.v_set[bus]:g} pu"
                )
            elif not low - LIMIT_TOLERANCE <= output[node] <= high + LIMIT_TOLERANCE:
                warnings.append(
                    f"the generator at bus {name} gives {kvar:+,.1f} kvar, outside its reactive limits of "
                    f"{low * grid.base_kva:,.1f} to {high * grid.base_kva:,.1f} kvar"
                )
        unnamed = len(warnings) - MOST_GENERATORS_NAMED
        if unnamed > 0:
            warnings[MOST_GENERATORS_NAMED:] = [f"{unnamed} more generators are at or past a reactive limit"]
        return warnings
