"""What `check` says of an OpenDSS feeder."""

from collections import Counter

import networkx as nx

from networks.any_network import load_any_network
from networks.errors import InputError
from networks.opendss.network import FeederNetwork
from networks.sources import Source
from networks.unbalanced.feeder import Feeder
from networks.unbalanced.periods import shape_periods
from planner.cases.results import CheckResult


def check_feeder(source: Source) -> CheckResult:
    network = load_any_network(source)
    assert isinstance(network, FeederNetwork)
    layout = network.layout
    feeder = network.case.feeder
    live_buses = [bus for bus in feeder.buses if bus.nodes]
    levels_kv = sorted({bus.base_kv for bus in live_buses}, reverse=True)
    devices = Counter(device.kind for device in feeder.devices)
    contents: dict[str, float | str] = {
        "topology": "meshed" if nx.cycle_basis(nx.Graph(network.closed_edges)) else "radial",
        "model": "unbalanced, by phase",
        "buses": len(live_buses),
        "three_phase_buses": len(feeder.three_phase_buses),
        "dead_buses": len(feeder.buses) - len(live_buses),
        "nodes": len(feeder.nodes),
        "voltage_levels_kv": ", ".join(dict.fromkeys(f"{kv:.4g}" for kv in levels_kv)),
        "sources": len(feeder.sources),
        "loads": devices["load"],
        "generators": devices["generator"],
        "solar_systems": devices["pvsystem"],
        "storage_units": devices["storage"],
        "regulators": len(feeder.controls.regulators),
        "capacitors": len(feeder.controls.capacitors),
        "branches": len(layout.branches),
        "rated_branches": int(network.limits.is_rated.sum()),
        "open_branches": len(network.open_edges),
        "load_kw": layout.load_kw,
        "load_kvar": float(layout.load.imag.sum() * layout.base_kva),
    }
    warnings = list(network.warnings)
    contents |= _shape_contents(feeder, warnings)
    return CheckResult(case=network.name, kind="network", contents=contents, warnings=tuple(warnings))


def _shape_contents(feeder: Feeder, warnings: list[str]) -> dict[str, float | str]:
    """Shapes that cannot make a profile leave the feeder valid."""
    if all(group.shape is None for group in feeder.groups):
        return {}
    try:
        step_hours, scaling = shape_periods(feeder)
    except InputError as error:
        warnings.append(str(error.faults[0]))
        return {}
    return {"profile_periods": len(scaling.factors), "profile_length_h": step_hours * len(scaling.factors)}
