"""A pandapower network as the sheets of ours. Only its tables are read, so pandapower is not imported here."""

from dataclasses import replace
from typing import Any

from networks.errors import Findings
from networks.pandapower_import.branches import branch_rows
from networks.pandapower_import.buses import add_loads, add_shunts, bus_rows, generator_rows
from networks.pandapower_import.checks import check_network
from networks.pandapower_import.elements import Tables
from networks.pandapower_import.geodata import add_coordinates
from networks.pandapower_import.options import read_options
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet


def is_pandapower(case: object) -> bool:
    return any(kind.__name__ == "pandapowerNet" for kind in type(case).__mro__)


def pandapower_sheets(net: Any, label: str, findings: Findings, *, q_limits: bool) -> dict[str, Sheet]:
    """`q_limits` says that the study enforces reactive limits, whatever the network's own options are."""
    tables = Tables(net, label, findings)
    own_options = read_options(tables)
    options = replace(own_options, enforce_q_lims=True) if q_limits else own_options
    check_network(tables, options)
    buses = bus_rows(tables)
    findings.raise_faults()
    add_loads(tables, buses)
    add_shunts(tables, buses)
    generators = generator_rows(tables, buses, options)
    branches = branch_rows(tables, buses, options)
    findings.raise_faults()
    add_coordinates(tables, buses, branches)
    settings = [("setting", "value"), ("name", net.name or None), ("base_mva", float(net.sn_mva))]
    if own_options.enforce_q_lims:
        settings.append(("q_limits", 1))
    return {
        "buses": sheet_of(label, ((f"bus {index}", row) for index, row in buses.items())),
        "branches": sheet_of(label, ((row["name"], row) for row in branches)),
        "generators": sheet_of(label, ((row["name"], row) for row in generators)),
        "settings": Sheet(label, settings),
    }
