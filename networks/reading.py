"""Read a network from any source into one checked graph and its arrays."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import networkx as nx

from networks.assemble import assemble
from networks.errors import Findings, InputError
from networks.graph_tables import graph_sheets
from networks.grid import Grid, compile_grid
from networks.matpower.reading import matpower_sheets
from networks.pandapower_import import is_pandapower, pandapower_sheets
from networks.plausibility import doubts
from networks.schema import BRANCHES, NETWORK_TABLES
from networks.sources import Source, open_source


@dataclass(frozen=True)
class Network:
    graph: nx.MultiDiGraph
    grid: Grid
    warnings: tuple[str, ...]
    # What to type to read it again, or None for an object that came from Python.
    origin: str | None
    files: tuple[Path, ...]

    @property
    def name(self) -> str:
        return str(self.graph.graph["name"])

    @property
    def source(self) -> str | None:
        return self.graph.graph.get("source")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many lasting objects, and the collector would walk them all again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def load_network(case: object, *, q_limits: bool = False) -> Network:
    findings = Findings()
    files: tuple[Path, ...] = ()
    origin = None
    if isinstance(case, nx.Graph):
        name, sheets = "graph", graph_sheets(case, findings)
    elif is_pandapower(case):
        name, sheets = "pandapower network", pandapower_sheets(case, findings)
    else:
        source = case if isinstance(case, Source) else open_source(case)
        if source.kind == "fleet":
            raise InputError(f"{source.name} is a fleet of thermal units, but this study needs a network")
        name, origin, files, findings = source.name, source.origin, source.files, source.findings
        sheets = (
            source.book.sheets(NETWORK_TABLES, findings, lone=BRANCHES)
            if source.book
            else matpower_sheets(source.path, findings)
        )
    graph = assemble(sheets, name, findings)
    grid = compile_grid(graph)
    return Network(graph, grid, (*findings.warnings, *doubts(graph, grid)), origin, files)
