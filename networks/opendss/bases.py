"""The buses of a circuit, each with a base voltage that fits it."""

from dataclasses import replace

import numpy as np

from networks.arrays import Complexes, Floats
from networks.errors import listed
from networks.opendss.records import Circuit
from networks.unbalanced.buses import floating_nodes, line_to_line_v, live_phases, no_load_voltage_v
from networks.unbalanced.feeder import Bus

PLAUSIBLE_PU = (0.8, 1.25)
# An ungrounded bus takes a winding's rating if that is this much nearer to its voltage than the engine's base is.
CLEARLY_NEARER_PU = 0.08


def buses_of(circuit: Circuit, warnings: list[str]) -> tuple[Bus, ...]:
    """The engine gives a wrong base to a level that the script does not list, and often to a bus with no ground."""
    members: list[list[int]] = [[] for _ in circuit.bus_names]
    for index, node in enumerate(circuit.nodes):
        members[node.bus].append(index)
    no_load_v = no_load_voltage_v(circuit.elements, circuit.sources, len(circuit.nodes))
    # A rough base will do for telling what floats.
    rough_kv = [_nearest_kv(circuit, _kv(no_load_v[nodes], is_floating=False)) for nodes in members]
    floats = floating_nodes(circuit.elements, circuit.sources, _by_node_v(circuit, rough_kv))

    buses = []
    odd = []
    for name, stated_kv, nodes, place in zip(
        circuit.bus_names, circuit.base_kv, members, circuit.coordinates, strict=True
    ):
        is_floating = bool(floats[nodes].any())
        no_load_kv = _kv(no_load_v[nodes], is_floating)
        loaded_kv = _kv(circuit.voltage_v[nodes], is_floating)
        base_kv = _base_kv(circuit, stated_kv, no_load_kv, loaded_kv)
        no_load_pu = {node: abs(no_load_v[node]) / (1000 * base_kv / 3**0.5) for node in nodes}
        bus = Bus(name, base_kv, *live_phases(no_load_pu, circuit.nodes, floats), place)
        if not bus.is_grounded:
            bus = _on_its_winding(circuit, bus, loaded_kv)
        if bus.nodes and not _fits(bus.base_kv, no_load_kv, loaded_kv):
            odd.append(f"{name} at {no_load_kv / bus.base_kv:.2f} pu")
        buses.append(bus)

    stated = zip(buses, circuit.base_kv, strict=True)
    changed = [f"{bus.name} ({bus.base_kv:.4g} kV)" for bus, kv in stated if bus.nodes and bus.base_kv != kv]
    if changed:
        warnings.append(
            "The script gives these buses no base voltage that fits, so each takes the nearest rating of a source or a "
            f"winding: {listed(changed, most=5)}."
        )
    if odd:
        warnings.append(f"Even with no load, these buses are far from their base voltage: {listed(odd, most=5)}.")
    return tuple(buses)


def _kv(voltage_v: Complexes, is_floating: bool) -> float:
    return line_to_line_v(voltage_v, is_floating) / 1000


def _by_node_v(circuit: Circuit, base_kv: list[float]) -> Floats:
    return np.array([base_kv[node.bus] for node in circuit.nodes]) * 1000 / 3**0.5


def _nearest_kv(circuit: Circuit, kv: float) -> float:
    return min(circuit.rated_kv, key=lambda rated: abs(1 - kv / rated))


def _fits(base_kv: float, no_load_kv: float, loaded_kv: float) -> bool:
    """A row of regulators lifts the voltage far with no load, and a heavy load pulls it far down."""
    low, high = PLAUSIBLE_PU
    return any(low * base_kv < kv < high * base_kv for kv in (no_load_kv, loaded_kv))


def _base_kv(circuit: Circuit, stated_kv: float, no_load_kv: float, loaded_kv: float) -> float:
    if _fits(stated_kv, no_load_kv, loaded_kv):
        return stated_kv
    nearest_kv = _nearest_kv(circuit, no_load_kv)
    if not stated_kv or _fits(nearest_kv, no_load_kv, loaded_kv):
        return nearest_kv
    return stated_kv


def _on_its_winding(circuit: Circuit, bus: Bus, loaded_kv: float) -> Bus:
    """The engine goes by the voltage to ground, which puts a 240 V winding on the base of 208 V."""
    nearest_kv = _nearest_kv(circuit, loaded_kv)
    is_too_low = loaded_kv / bus.base_kv - 1 > abs(loaded_kv / nearest_kv - 1) + CLEARLY_NEARER_PU
    return replace(bus, base_kv=nearest_kv) if is_too_low else bus
