"""Listing, checking and reading cases."""

import os
import warnings

import networkx as nx
import numpy as np
import pandas as pd

from networks.errors import Findings, InputError
from networks.fleet.model import Fleet
from networks.fleet_reading import load_fleet
from networks.flow.solve import PowerFlow
from networks.generators import source_generators
from networks.grid import SLACK
from networks.matpower.fleet import matpower_fleet
from networks.opendss.network import ABOUT_BUNDLED
from networks.profiles.applying import apply_profile
from networks.profiles.reading import profile_sheet
from networks.profiles.sheet import read_profile
from networks.reading import Network, load_network
from networks.sources import Format, Source, bundled_cases, open_source
from planner.cases.feeders import check_feeder
from planner.cases.results import CaseList, CheckResult


def cases() -> CaseList:
    """The bundled cases."""
    rows = []
    for name, path in bundled_cases().items():
        if name in ABOUT_BUNDLED:  # reading a script would start the engine
            rows.append({"name": name, **ABOUT_BUNDLED[name], "kind": "network"})
        else:
            case = load_case(path)
            rows.append({**case.settings, "kind": _kind(case)})
    frame = pd.DataFrame(rows).sort_values("kind", ascending=False, kind="stable", ignore_index=True)
    return CaseList(cases=frame[["name", "kind", "description", "source"]])


def check(case: object) -> CheckResult:
    """Read a case and say what it holds. Raises InputError with every fault."""
    source = open_source(case) if isinstance(case, str | os.PathLike) else None
    if source and source.format is Format.OPENDSS:
        return check_feeder(source)
    read = load_case(source or case)
    contents = _fleet_contents(read) if isinstance(read, Fleet) else _network_contents(read)
    findings = Findings(warnings=list(read.warnings))
    if source and source.format is Format.MATPOWER and source.document.has_table("gencost"):
        contents |= _dispatch_contents(source)
    sheet = profile_sheet(source.book) if source else None
    if sheet and isinstance(read, Network):
        periods = apply_profile(read_profile(sheet, findings), read, None, findings, has_new_units=False)
        findings.raise_faults()
        contents |= {"profile_periods": len(periods), "profile_length_h": float(periods.hours.sum())}
    return CheckResult(case=read.name, kind=_kind(read), contents=contents, warnings=tuple(findings.warnings))


def read_network(case: object) -> nx.MultiDiGraph:
    """A case as a graph that you can edit and pass to any study. Attributes are named as the columns."""
    network = load_network(case)
    for warning in network.warnings:
        warnings.warn(warning, stacklevel=2)
    return network.graph


def load_case(case: object) -> Network | Fleet:
    if isinstance(case, str | os.PathLike):
        case = open_source(case)
    if isinstance(case, Source) and case.kind == "fleet":
        return load_fleet(case)
    return load_network(case)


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


def _dispatch_contents(source: Source) -> dict[str, float | str]:
    """What `dispatch` would take from a MATPOWER case. Costs that it cannot take leave the network valid."""
    try:
        fleet = matpower_fleet(source.document, source.name, Findings())
    except InputError as error:
        return {"units_to_dispatch": 0, "dispatch_is_refused": str(error.faults[0])}
    return {"units_to_dispatch": len(fleet.units), "capacity_mw": sum(unit.p_max_mw for unit in fleet.units)}


def _network_contents(network: Network) -> dict[str, float | str]:
    grid = network.grid
    graph = network.graph
    return {
        "topology": "radial" if PowerFlow(grid).feeder else "meshed",
        "buses": len(grid.buses),
        "sources": int(np.sum(grid.kind == SLACK)),
        "generators": sum(len(bus["generators"]) - len(source_generators(bus)) for bus in graph.nodes.values()),
        "branches": len(grid.branches),
        "rated_branches": int(grid.is_rated.sum()),
        "open_branches": graph.number_of_edges() - len(grid.branches),
        "load_kw": grid.load_kw,
        "load_kvar": float(grid.load.imag.sum() * grid.base_kva),
    }
