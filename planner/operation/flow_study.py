"""The power flow study."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from networks.errors import warnings_noted
from networks.flow.solve import METHODS, PowerFlow
from networks.reading import load_network
from planner.operation import limits, tables
from planner.options import Options
from planner.outputs import Outputs
from planner.provenance import closing_blocks, command_line
from planner.results import PathLike, Reportable, Violation
from reports.document import Block, Diagram, Facts, Heading, Page, Paragraph, Table

VIOLATIONS_IN_SUMMARY = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class FlowResult(Reportable):
    """A converged flow. `loss_kw` is the loss in the branches."""

    case: str
    method: str
    iterations: int
    load_kw: float
    loss_kw: float
    source_kw: float
    v_min_pu: float
    v_min_bus: str
    v_max_pu: float
    v_max_bus: str
    violations: list[Violation]
    notes: list[str]
    buses: pd.DataFrame = field(repr=False)
    branches: pd.DataFrame = field(repr=False)
    _facts: Facts = field(repr=False)
    _diagram: Diagram = field(repr=False)
    _closing: list[Block] = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        title = f"Power flow of {self.case}: converged in {self.iterations} iterations ({self.method})."
        return [Paragraph(title), self._facts, *limit_paragraphs(self.violations, self.notes, VIOLATIONS_IN_SUMMARY)]

    def _pages(self) -> Sequence[Page]:
        buses = Table(self.buses)
        blocks = [self._facts, Heading("Limits"), *limit_paragraphs(self.violations, self.notes), *self._closing]
        return [
            Page("Summary", blocks, [self._diagram, tables.voltage_chart(buses)], f"Power flow of {self.case}"),
            Page("Buses", [buses]),
            Page("Branches", [Table(self.branches)]),
        ]


def limit_paragraphs(violations: Sequence[Violation], notes: Sequence[str], most: int = 15) -> list[Block]:
    lines = [f"Not met: {violation.message}." for violation in violations[:most]]
    if len(violations) > most:
        lines.append(f"{len(violations) - most} more limits are not met.")
    return [Paragraph(line) for line in (*(lines or ["Every limit that was checked is met."]), *notes)]


def flow(
    case: object,
    *,
    dg: Mapping[str, float] | Iterable[tuple[str, float]] = (),
    power_factor: float = 1.0,
    q_limits: bool = False,
    method: str = "auto",
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
) -> FlowResult:
    """Solve the AC power flow. Raises ConvergenceError if it has no solution.

    `dg` adds units, as {bus: kW} or as (bus, kW) pairs. A `power_factor` below 1 makes them inject reactive
    power. `method` is auto, sweep, newton or fast-decoupled.
    """
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    units = list(dg.items() if isinstance(dg, Mapping) else dg or ())
    options.choice("method", method, METHODS)
    options.number("power_factor", power_factor, 0, 1, above=True)
    if not all(isinstance(unit, tuple | list) and len(unit) == 2 for unit in units):
        options.fault("give each unit as a pair of its bus and its size in kW", "--dg")
        units = []
    for _, size_kw in units:
        options.number("dg", size_kw, 0)
    network = options.load(load_network, case)
    sites = options.buses("dg", [bus for bus, _ in units], network)
    outputs.check(options, network.files)
    options.raise_faults()

    grid = network.grid
    added = np.zeros(len(grid.buses), dtype=complex)
    for site, (_, size_kw) in zip(sites, units, strict=True):
        added[site] += size_kw / grid.base_kva * complex(1, math.tan(math.acos(power_factor)))
    with warnings_noted(network.warnings):
        solution = PowerFlow(grid, q_limits=q_limits).solve(added, method)
    magnitude = np.abs(solution.voltage)
    warnings = (*network.warnings, *limits.reactive_warnings(solution))
    given = {
        "dg": [f"{bus}:{size_kw:.12g}" for bus, size_kw in units],
        "power_factor": power_factor if units else None,
        "q_limits": q_limits,
        "method": method,
    }
    command = command_line("flow", network.origin, given)
    result = FlowResult(
        case=network.name,
        method=solution.method,
        iterations=solution.iterations,
        load_kw=grid.load_kw,
        loss_kw=solution.loss_kw,
        source_kw=tables.source_kw(solution),
        v_min_pu=float(magnitude.min()),
        v_min_bus=grid.buses[int(magnitude.argmin())],
        v_max_pu=float(magnitude.max()),
        v_max_bus=grid.buses[int(magnitude.argmax())],
        violations=limits.violations(solution),
        notes=limits.unchecked_limits(solution, q_limits=q_limits),
        buses=tables.bus_table(network, solution),
        branches=tables.branch_table(network, solution),
        warnings=warnings,
        _facts=Facts({"load_kw": grid.load_kw, **tables.headline(solution)}),
        _diagram=tables.one_line_diagram(network, solution),
        _closing=closing_blocks(network.graph.graph, command, {"method": solution.method}, warnings),
        _inputs=network.files,
    )
    return outputs.deliver(result)
