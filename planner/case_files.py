"""Listing, checking, reading and exporting cases."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from networks.flow.solve import PowerFlow
from networks.graph_tables import graph_rows
from networks.grid import SLACK
from networks.matpower.writing import matpower_text
from networks.reading import Network, load_network
from networks.schema import NETWORK_TABLES
from networks.sources import bundled_cases
from planner.options import Options
from planner.outputs import check_destination, write_file
from planner.results import PathLike, Result
from planner.template import case_files
from reports.document import Block, Facts, Paragraph, Table

# Offered in every exported case, even when empty, since users often need to fill them in.
OFFERED_COLUMNS = {
    "buses": ("type", "base_kv", "load_kw", "load_kvar", "shunt_kvar", "v_set_pu", "v_min_pu", "v_max_pu"),
    "branches": ("rating_kva", "rating_a", "in_service"),
    "generators": ("p_kw", "q_kvar", "q_min_kvar", "q_max_kvar"),
    "settings": ("description", "source", "base_mva", "v_min_pu", "v_max_pu"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class CaseList(Result):
    """`cases` has the columns name, kind, description and source."""

    cases: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        return [Table(self.cases[["name", "kind", "description"]])]


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckResult(Result):
    """`contents` says what was read, such as the number of buses and the total load."""

    case: str
    kind: str
    contents: dict[str, float | str]

    def _summary(self) -> Sequence[Block]:
        return [Paragraph(f"{self.case} is a valid {self.kind}."), Facts(self.contents)]


@dataclass(frozen=True, kw_only=True, eq=False)
class ExportResult(Result):
    case: str


def cases() -> CaseList:
    """The bundled cases."""
    about = [load_network(folder).graph.graph for folder in bundled_cases().values()]
    return CaseList(cases=pd.DataFrame(about).assign(kind="network")[["name", "kind", "description", "source"]])


def check(case: object) -> CheckResult:
    """Read a case and say what it holds. Raises InputError with every fault."""
    network = load_network(case)
    return CheckResult(case=network.name, kind="network", contents=_contents(network), warnings=network.warnings)


def read_network(case: object) -> nx.MultiDiGraph:
    """A case as a graph that you can edit and pass to any study. Attributes are named as the columns."""
    network = load_network(case)
    for warning in network.warnings:
        warnings.warn(warning, stacklevel=2)
    return network.graph


def export(case: object, output: PathLike) -> ExportResult:
    """Write a case as a workbook (.xlsx), a MATPOWER file (.m) or, with no suffix, a folder of CSV files."""
    options, path = Options(), Path(output).expanduser()
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix not in ("", ".xlsx", ".m"):
        options.fault(f"'{output}' must end in .xlsx or .m, or name a folder", "--output")
    network = options.load(load_network, case)
    notes = list(network.warnings)
    if suffix == ".m":
        text, changes = matpower_text(network.graph, path.stem)
        contents, notes = {path: text.encode()}, notes + changes
    else:
        contents = case_files(path, NETWORK_TABLES, graph_rows(network.graph), network.graph.graph, OFFERED_COLUMNS)
    for file in contents:
        check_destination(file, "--output", network.files, options)
    options.raise_faults()
    files = tuple(write_file(file, content, notes) for file, content in contents.items())
    return ExportResult(case=network.name, files=files, warnings=tuple(notes))


def _contents(network: Network) -> dict[str, float | str]:
    grid, graph = network.grid, network.graph
    return {
        "topology": "radial" if PowerFlow(grid).feeder else "meshed",
        "buses": len(grid.buses),
        "sources": int(np.sum(grid.kind == SLACK)),
        "generators": sum(len(bus["generators"]) for bus in graph.nodes.values() if bus["type"] != "slack"),
        "branches": len(grid.branches),
        "rated_branches": int(grid.is_rated.sum()),
        "open_branches": graph.number_of_edges() - len(grid.branches),
        "load_kw": grid.load_kw,
        "load_kvar": float(grid.load.imag.sum() * grid.base_kva),
    }
