"""Read a network from any source into one checked graph and its arrays."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import networkx as nx

from networks.assemble import assemble
from networks.coordinates import GEOGRAPHIC_KEYS, PLANE_KEYS, Coordinates, graph_coordinates
from networks.errors import Findings, InputError
from networks.garbage import collector_paused
from networks.graph_tables import graph_rows, graph_sheets
from networks.grid import Grid, compile_grid
from networks.matpower.reading import matpower_sheets
from networks.pandapower_import.restoring import restore_network
from networks.pandapower_import.saved import reduce_json, reduce_workbook
from networks.pandapower_import.sheets import is_pandapower, pandapower_sheets
from networks.plausibility import doubts, per_unit_doubts, source_doubts, tap_doubts
from networks.schema import BRANCHES, NETWORK_TABLES
from networks.sources import Format, Source, open_source
from networks.tables.sheet import Sheet

# These change no result.
DRAWING_KEYS = (*PLANE_KEYS, *GEOGRAPHIC_KEYS, "length_km")


@dataclass(frozen=True)
class Network:
    """A balanced network."""

    graph: nx.MultiDiGraph
    grid: Grid
    warnings: tuple[str, ...]
    # What to type to read it again, or None for an object that came from Python.
    origin: str | None
    files: tuple[Path, ...]
    coordinates: Coordinates | None = None

    @property
    def name(self) -> str:
        return str(self.graph.graph["name"])

    @property
    def source(self) -> str | None:
        return self.graph.graph.get("source")

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.graph.graph)

    @property
    def layout(self) -> Grid:
        return self.grid

    @property
    def closed_edges(self) -> list[tuple[int, int]]:
        return list(zip(self.grid.start.tolist(), self.grid.end.tolist(), strict=True))

    @property
    def open_edges(self) -> list[tuple[int, int]]:
        index = self.grid.index
        return [
            (index[start], index[end])
            for start, end, is_closed in self.graph.edges(data="in_service", default=True)
            if not is_closed and start in index and end in index
        ]

    def place_of(self, bus_name: str) -> int | None:
        """In the layout. None unless the bus is live."""
        return self.grid.index.get(bus_name)

    def has_bus(self, bus_name: str) -> bool:
        return bus_name in self.graph

    def identity(self) -> tuple[object, ...]:
        """The network as it was given, as data, by which saved comparison runs are matched."""
        rows = graph_rows(self.graph)
        for row in (*rows["buses"], *rows["branches"]):
            for key in DRAWING_KEYS:
                row.pop(key, None)
        return rows, self.graph.graph


@collector_paused()
def load_network(case: object, *, q_limits: bool = False) -> Network:
    """`q_limits` is the study's option. It matters here for pandapower's static generators, whose output it limits."""
    findings = Findings()
    if isinstance(case, nx.Graph):
        return _network(graph_sheets(case, findings), "graph", Format.TABLES, findings)
    if is_pandapower(case):
        name = "pandapower network"
        return _network(pandapower_sheets(case, name, findings, q_limits=q_limits), name, Format.PANDAPOWER, findings)
    source = case if isinstance(case, Source) else open_source(case)
    if source.kind == "fleet":
        raise InputError(f"{source.name} is a fleet of thermal units, but this study needs a network")
    if source.format is Format.OPENDSS:
        raise InputError(
            f"{source.name} is an unbalanced OpenDSS feeder. A graph, a workbook and a MATPOWER file hold one phase "
            "of a balanced network, so they would lose its phases, regulators and load models. "
            "Give the script itself to a study"
        )
    network = _network(_saved_sheets(source, q_limits=q_limits), source.name, source.format, source.findings)
    return replace(network, origin=source.origin, files=source.files)


def _saved_sheets(source: Source, *, q_limits: bool) -> dict[str, Sheet]:
    findings = source.findings
    if source.format is Format.PANDAPOWER:
        label = source.path.name
        saved = reduce_workbook(source.book) if source.book else reduce_json(source.document, label, findings)
        return pandapower_sheets(restore_network(saved, label), label, findings, q_limits=q_limits)
    if source.book:
        return source.book.sheets(NETWORK_TABLES, findings, lone=BRANCHES)
    return matpower_sheets(source.document, findings)


def _network(sheets: dict[str, Sheet], name: str, case_format: Format, findings: Findings) -> Network:
    graph = assemble(sheets, name, findings)
    grid = compile_grid(graph)
    warnings = list(findings.warnings)
    # pandapower gives every impedance its unit, and both it and MATPOWER say which generator is the source.
    if case_format is not Format.PANDAPOWER:
        warnings += per_unit_doubts(graph, grid)
    if case_format is Format.TABLES:
        warnings += source_doubts(graph, grid)
        warnings += tap_doubts(grid)
    coordinates = graph_coordinates(graph, grid.buses, warnings)
    return Network(graph, grid, (*warnings, *doubts(grid)), origin=None, files=(), coordinates=coordinates)
