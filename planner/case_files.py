"""Listing, checking, reading and exporting cases."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from networks.errors import Findings
from networks.fleet.model import Fleet
from networks.fleet.reading import load_fleet
from networks.fleet.schema import FLEET_TABLES
from networks.flow.solve import PowerFlow
from networks.graph_tables import graph_rows
from networks.grid import SLACK
from networks.matpower.writing import matpower_text
from networks.profiles.periods import apply_profile
from networks.profiles.reading import profile_sheet, read_profile
from networks.reading import Network, load_network
from networks.schema import NETWORK_TABLES
from networks.sources import bundled_cases, open_source
from networks.tables.sheet import Sheet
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
OFFERED_FLEET_COLUMNS = {
    "units": (
        "cost_a_per_h",
        "cost_b_per_mwh",
        "cost_c_per_mw2h",
        "p_initial_mw",
        "ramp_up_mw_per_h",
        "ramp_down_mw_per_h",
    ),
    "demand": ("reserve_mw",),
    "settings": ("description", "source", "demand_mw"),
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
    rows = []
    for folder in bundled_cases().values():
        case = _load(folder)
        rows.append({**(case.settings if isinstance(case, Fleet) else case.graph.graph), "kind": _kind(case)})
    frame = pd.DataFrame(rows).sort_values("kind", ascending=False, kind="stable", ignore_index=True)
    return CaseList(cases=frame[["name", "kind", "description", "source"]])


def check(case: object) -> CheckResult:
    """Read a case and say what it holds. Raises InputError with every fault."""
    read = _load(case)
    contents = _fleet_contents(read) if isinstance(read, Fleet) else _network_contents(read)
    findings = Findings(warnings=list(read.warnings))
    if isinstance(read, Network) and (sheet := _own_profile(read)):
        periods = apply_profile(read_profile(sheet, findings), read, None, findings)
        findings.raise_faults()
        contents |= {"profile_periods": len(periods), "profile_length_h": float(periods.hours.sum())}
    return CheckResult(case=read.name, kind=_kind(read), contents=contents, warnings=tuple(findings.warnings))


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
    read = options.load(_load, case)
    notes, contents = list(read.warnings), {}
    if isinstance(read, Fleet) and suffix == ".m":
        options.fault("a MATPOWER file holds a network; write a fleet as .xlsx or as a folder", "--output")
    elif isinstance(read, Fleet):
        contents = case_files(path, FLEET_TABLES, read.rows, read.settings, OFFERED_FLEET_COLUMNS)
    elif suffix == ".m":
        text, changes = matpower_text(read.graph, path.stem)
        contents, notes = {path: text.encode()}, notes + changes
        notes += ["MATPOWER's format differs: the sheet 'profiles' is left out"] * bool(_own_profile(read))
    else:
        copied = {"profiles": sheet} if (sheet := _own_profile(read)) else {}
        contents = case_files(path, NETWORK_TABLES, graph_rows(read.graph), read.graph.graph, OFFERED_COLUMNS, copied)
    for file in contents:
        check_destination(file, "--output", read.files, options)
    options.raise_faults()
    files = tuple(write_file(file, content, notes) for file, content in contents.items())
    return ExportResult(case=read.name, files=files, warnings=tuple(notes))


def _own_profile(network: Network) -> Sheet | None:
    return profile_sheet(open_source(network.origin).book) if network.origin else None


def _load(case: object) -> Network | Fleet:
    if not isinstance(case, str | os.PathLike):
        return load_network(case)
    source = open_source(case)
    return load_fleet(source) if source.kind == "fleet" else load_network(source)


def _kind(case: Network | Fleet) -> str:
    return "fleet" if isinstance(case, Fleet) else "network"


def _fleet_contents(fleet: Fleet) -> dict[str, float | str]:
    contents = {
        "units": len(fleet.units),
        "capacity_mw": sum(unit.p_max_mw for unit in fleet.units),
        "units_with_emission_data": sum(unit.emission is not None for unit in fleet.units),
        "prohibited_zones": sum(len(unit.zones) for unit in fleet.units),
        "renewables": len(fleet.renewables),
        "has_losses": fleet.has_losses,
        "hours": len(fleet.hourly_demand_mw),
    }
    demands_mw = [*fleet.hourly_demand_mw.tolist(), fleet.settings.get("demand_mw", 0.0)]
    return {**contents, "peak_demand_mw": max(demands_mw)}


def _network_contents(network: Network) -> dict[str, float | str]:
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
