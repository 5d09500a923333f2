"""From the engine's circuit to a feeder that our own equations are known to reproduce."""

import math
from dataclasses import replace

import numpy as np

from networks.errors import InputError, listed
from networks.opendss.bases import buses_of
from networks.opendss.records import Circuit
from networks.unbalanced.curves import by_parts
from networks.unbalanced.equations import Equations, Legs
from networks.unbalanced.feeder import GROUND, Device, Feeder, with_ground
from networks.unbalanced.measures import point_matrix

# A device with less than this share of its rated voltage is cut off.
DEAD_PU = 0.1
GREATEST_DISAGREEMENT_PU = 1e-5


def assemble(name: str, circuit: Circuit, warnings: list[str]) -> Feeder:
    load_kw = sum(abs(device.drawn_kva.real) for device in circuit.devices if device.kind == "load")
    feeder = Feeder(
        name=name,
        base_kva=10.0 ** round(math.log10(load_kw)) if load_kw else 1000.0,
        nodes=tuple(circuit.nodes),
        buses=buses_of(circuit, warnings),
        elements=tuple(circuit.elements),
        sources=tuple(circuit.sources),
        devices=tuple(circuit.devices),
        groups=tuple(circuit.groups),
        controls=circuit.controls,
        base_voltage_v=circuit.voltage_v,
        is_geographic=circuit.is_geographic,
    )
    if not feeder.points:
        raise InputError(f"no bus of {name} has a voltage near its base; check the source and the voltage bases")
    feeder = replace(feeder, devices=_marked_dead(feeder, _with_nominal_power(feeder, circuit.metered), warnings))
    _confirm(feeder)
    return feeder


def _with_nominal_power(feeder: Feeder, metered: list[int]) -> list[Device]:
    """A metered device's power is taken back to its rated voltage."""
    devices = list(feeder.devices)
    legs = Legs(feeder, [devices[index] for index in metered])
    across = legs.across @ (feeder.base_voltage_v / feeder.node_base_v)
    shares = legs.factors_and_slopes(across)[0] * (np.abs(across) / legs.rated) ** 2
    first = 0
    for index in metered:
        device = devices[index]
        share = shares[first : first + len(device.legs)].mean()
        first += len(device.legs)
        if share.real and share.imag:
            nominal_kva = by_parts(np.array(device.drawn_kva), np.array(complex(1 / share.real, 1 / share.imag)))
            devices[index] = replace(device, drawn_kva=complex(nominal_kva))
    return devices


def _marked_dead(feeder: Feeder, devices: list[Device], warnings: list[str]) -> tuple[Device, ...]:
    voltage_v = with_ground(feeder.base_voltage_v).tolist()
    dead_nodes: dict[str, None] = {}
    unserved_kw = 0.0
    marked = []
    for device in devices:
        least_v = DEAD_PU * 1000 * device.leg_kv
        dead = [leg for leg in device.legs if abs(voltage_v[leg.start] - voltage_v[leg.end]) < least_v]
        for leg in dead:
            for node in leg:
                if node != GROUND:
                    dead_nodes[f"{device.bus}.{feeder.nodes[node].phase}"] = None
        if device.kind == "load":
            unserved_kw += device.drawn_kva.real * len(dead) / len(device.legs)
        marked.append(replace(device, is_live=False) if len(dead) == len(device.legs) else device)
    if dead_nodes:
        warnings.append(
            f"These nodes carry a load or a generator but are dead, so {unserved_kw:,.1f} kW of load is not served: "
            f"{listed(dead_nodes)}."
        )
    return tuple(marked)


def _confirm(feeder: Feeder) -> None:
    """Whatever the engine models and we do not shows here, as a base case that does not satisfy our equations."""
    difference = Equations(feeder).reference - feeder.base_voltage_v / feeder.node_base_v
    by_point = np.nan_to_num(np.abs(point_matrix(feeder) @ difference), nan=np.inf)
    worst = int(by_point.argmax())
    if by_point[worst] > GREATEST_DISAGREEMENT_PU:
        raise InputError(
            f"{feeder.name} holds something that is not modelled: the voltage at {feeder.points[worst].name} differs "
            f"from the OpenDSS engine's by {by_point[worst]:.2g} pu"
        )
