"""Takes the solved base case out of the engine."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from networks.errors import Fault, InputError, listed
from networks.opendss.devices import DEVICE_KINDS, DeviceReader
from networks.opendss.engine import Engine, complexes
from networks.opendss.records import Circuit
from networks.opendss.statements import Statements
from networks.unbalanced.feeder import Element, Node, Source, with_ground

if TYPE_CHECKING:
    from networks.arrays import Complexes, Indices

ELEMENT_KINDS = ("line", "transformer", "autotrans", "capacitor", "reactor", "fault")
UNMODELLED_KINDS = ("isource", "vccs", "upfc", "indmach012", "gicsource", "gicline", "gictransformer", "vsconverter")
# They act in the base case alone.
DISPATCH_CONTROLS = ("invcontrol", "expcontrol", "storagecontroller", "gendispatcher", "espvlcontrol")
# By the engine's number for the mile, kft, km, m, ft, inch, cm and mm.
KM_PER_LENGTH_UNIT = {1: 1.609344, 2: 0.3048, 3: 1.0, 4: 1e-3, 5: 3.048e-4, 6: 2.54e-5, 7: 1e-5, 8: 1e-6}


def extract(engine: Engine, statements: Statements, is_geographic: bool, warnings: list[str]) -> Circuit:
    """This spoils the engine's solution."""
    faults: list[Fault] = [
        statements.fault(name, f"{name} is of a class that is not modelled; disable it or take it out")
        for kind in UNMODELLED_KINDS
        for name in engine.enabled(kind)
    ]
    reader = DeviceReader(engine, statements, faults, warnings)
    for kind in DEVICE_KINDS:
        reader.read(kind)
    if faults:
        raise InputError(faults)

    voltage_v = engine.voltage_v()
    elements = [_element(engine, name, statements) for kind in ELEMENT_KINDS for name in engine.enabled(kind)]
    grounded_v = with_ground(voltage_v)
    sources = [_source(engine, name, grounded_v, warnings) for name in engine.enabled("vsource")]
    if not any(source.current_a.any() for source in sources):
        raise InputError(statements.fault("vsource.source", "the circuit has no source in service"))
    _warn_of_extras(engine, elements, warnings)

    names = [name.lower() for name in engine.circuit.AllBusNames]
    index = {name: position for position, name in enumerate(names)}
    node_names = (name.lower().rpartition(".") for name in engine.circuit.YNodeOrder)
    nodes = [Node(index[bus], int(number)) for bus, _, number in node_names]
    base_kv = []
    coordinates = []
    for position in range(len(names)):
        bus = engine.circuit.Buses(position)
        base_kv.append(bus.kVBase * 3**0.5)
        coordinates.append((bus.x, bus.y) if bus.Coorddefined else None)
    controls = engine.controls(engine.controlled_capacitors())
    devices, groups = reader.grouped()
    return Circuit(
        bus_names=names,
        base_kv=base_kv,
        rated_kv=_rated_kv(engine),
        coordinates=coordinates,
        is_geographic=is_geographic,
        nodes=nodes,
        voltage_v=voltage_v,
        elements=elements,
        sources=sources,
        devices=devices,
        metered=reader.metered,
        groups=groups,
        controls=controls,
    )


def _terminals(engine: Engine) -> tuple[tuple[str, ...], Indices, Complexes]:
    """The buses, nodes and primitive admittance of the active element."""
    element = engine.element
    buses = tuple(name.partition(".")[0].lower() for name in element.BusNames)
    nodes = np.array(element.NodeRef, dtype=np.int64).reshape(len(buses), -1) - 1
    return buses, nodes, complexes(element.Yprim).reshape(nodes.size, nodes.size, order="F")


def _element(engine: Engine, name: str, statements: Statements) -> Element:
    buses, nodes, admittance_s = _terminals(engine)
    if not np.isfinite(admittance_s).all():
        raise InputError(statements.fault(name, f"{name} has an impedance of zero, or one that is not a number"))
    is_shunt = _is_shunt(engine, name)
    rating_a = None if is_shunt else _rating_a(engine, name, statements.ratings(name))
    phases = engine.element.NumPhases
    return Element(name, buses, nodes, phases, admittance_s, is_shunt, rating_a, _length_km(engine, name))


def _length_km(engine: Engine, name: str) -> float:
    """A length with no unit of its own is in that of its line code."""
    kind, _, line_name = name.partition(".")
    if kind != "line":
        return 0.0
    line = engine.circuit.Lines
    line.Name = line_name
    length = line.Length
    unit = int(line.Units)
    if unit not in KM_PER_LENGTH_UNIT and line.LineCode:
        engine.circuit.LineCodes.Name = line.LineCode
        unit = int(engine.circuit.LineCodes.Units)
    return max(length, 0.0) * KM_PER_LENGTH_UNIT.get(unit, 0.0)


def _is_shunt(engine: Engine, name: str) -> bool:
    """The engine leaves shunts and faults out of the loss."""
    if not name.startswith(("capacitor.", "reactor.")):
        return name.startswith("fault.")
    engine.circuit.PDElements.Name = name
    return engine.circuit.PDElements.IsShunt


def _rating_a(engine: Engine, name: str, stated: frozenset[str]) -> float | None:
    amperes = engine.element.NormalAmps
    if not stated or amperes <= 0:
        return None
    if name.startswith(("transformer.", "autotrans.")) and not stated & {"normamps", "normhkva"}:
        # The engine allows 110 % of the nameplate unless it is told otherwise.
        nameplate_kva = float(engine.value("kVAs").strip("[] ").replace(",", " ").split()[0])
        return amperes * nameplate_kva / float(engine.value("NormHkVA"))
    return amperes


def _source(engine: Engine, name: str, voltage_v: Complexes, warnings: list[str]) -> Source:
    buses, nodes, admittance_s = _terminals(engine)
    current_a = admittance_s @ voltage_v[nodes.ravel()] - complexes(engine.element.Currents)
    if any(engine.value(shape) for shape in ("Yearly", "Daily", "Duty")):
        warnings.append(f"The voltage of {name} is held in every period, although the script gives it a shape.")
    return Source(name, buses[0], nodes, admittance_s, current_a)


def _warn_of_extras(engine: Engine, elements: list[Element], warnings: list[str]) -> None:
    faults = [element.name for element in elements if element.kind == "fault"]
    if faults:
        warnings.append(
            f"The script leaves a short circuit on the feeder, which every flow includes: {listed(faults)}."
        )
    controls = [name for kind in DISPATCH_CONTROLS for name in engine.enabled(kind)]
    if controls:
        warnings.append(f"These controls act in the base case alone, and their devices then hold: {listed(controls)}.")


def _rated_kv(engine: Engine) -> list[float]:
    """A single-phase winding may lie between two phases, or between a phase and the ground."""
    rated = set()
    for source in engine.circuit.Vsources:
        rated.add(source.BasekV * (3**0.5 if source.Phases == 1 else 1))
    for transformer in engine.circuit.Transformers:
        for winding in range(1, transformer.NumWindings + 1):
            transformer.Wdg = winding
            rated.add(transformer.kV)
            if engine.element.NumPhases == 1:
                rated.add(transformer.kV * 3**0.5)
    return sorted(rated)
