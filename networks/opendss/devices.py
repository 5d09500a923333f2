"""Takes loads, generators, PV and storage out of the engine, with the shapes that they follow."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from networks.errors import Fault, listed
from networks.opendss.engine import Engine, complexes
from networks.opendss.statements import Statements
from networks.unbalanced.feeder import GROUND, Curve, Device, Group, Leg, Model, Shape

if TYPE_CHECKING:
    from networks.arrays import Floats

DEVICE_KINDS = ("load", "generator", "pvsystem", "storage")
_INVERTER_MODELS = {1: Model.CONSTANT_POWER, 2: Model.CONSTANT_IMPEDANCE}
MODELS = {
    "load": {**_INVERTER_MODELS, 3: Model.MOTOR, 4: Model.EXPONENTIAL, 5: Model.CONSTANT_CURRENT, 8: Model.ZIP},
    "generator": {**_INVERTER_MODELS, 7: Model.CURRENT_LIMITED},
    "pvsystem": _INVERTER_MODELS,
    "storage": _INVERTER_MODELS,
}
IRRADIANCE_DECIMALS = 3


class _NotModelledError(Exception):
    """The message continues a sentence that starts with the device's name."""


class _Follows(NamedTuple):
    """`shape` is empty if there is none."""

    shape: str
    is_fixed: bool


class DeviceReader:
    def __init__(self, engine: Engine, statements: Statements, faults: list[Fault], warnings: list[str]) -> None:
        self.metered: list[int] = []
        self._engine = engine
        self._statements = statements
        self._faults = faults
        self._warnings = warnings
        self._devices: list[tuple[Device, _Follows]] = []
        self._shapes: dict[str, tuple[Shape, bool]] = {}

    def read(self, kind: str) -> None:
        for name in self._engine.enabled(kind):
            try:
                self._read_active(name, kind)
            except _NotModelledError as error:
                self._faults.append(self._statements.fault(name, f"{name} {error}"))

    def _read_active(self, name: str, kind: str) -> None:
        element = self._engine.element
        value = self._engine.value
        phases = element.NumPhases
        if element.IsOpen(1, 0):
            raise _NotModelledError("has an open conductor, which is not modelled; disable it instead")
        is_delta = value("Conn").lower().startswith(("d", "ll"))
        nodes = [int(node) - 1 for node in element.NodeRef]
        ends = [nodes[(phase + 1) % len(nodes)] if is_delta else nodes[-1] for phase in range(phases)]
        legs = tuple(Leg(start, end) for start, end in zip(nodes, ends, strict=False))
        leg_kv = float(value("kV"))
        if phases in (2, 3) and not is_delta:
            leg_kv /= 3**0.5
        if kind == "load" and not is_delta and nodes[-1] != GROUND and float(value("RNeut")) >= 0:
            raise _NotModelledError("has a neutral impedance, which is not modelled; connect a Reactor there instead")
        curve = self._curve(kind)
        if kind != "load" and is_delta and phases == 1:
            # The engine takes a third of a generator's admittance in delta, even where it has one phase.
            curve = curve._replace(impedance_share=1 / 3)

        status = value("Status").lower() if kind in ("load", "generator") else "variable"
        if kind == "load" and self._engine.solution.Year == 0:
            multiplier = self._engine.solution.LoadMult if status == "variable" else 1.0
            drawn_kva = multiplier * complex(float(value("kW")), float(value("kvar")))
        else:
            # Growth, dispatch and an inverter's limits are the engine's to work out.
            drawn_kva = complex(complexes(element.Powers).sum())
            self.metered.append(len(self._devices))
        bus = element.BusNames[0].partition(".")[0].lower()
        shape = value("Yearly") or value("Daily") or value("Duty")
        device = Device(name, bus, legs, is_delta, leg_kv, drawn_kva, curve, group=None)
        self._devices.append((device, _Follows(shape.lower(), status == "fixed")))

    def _curve(self, kind: str) -> Curve:
        value = self._engine.value
        number = int(value("Model"))
        if number not in MODELS[kind]:
            raise _NotModelledError(f"has Model={number}, which is not modelled; these are: {listed(MODELS[kind])}")
        model = MODELS[kind][number]
        curve = Curve(model, float(value("VMinpu")), float(value("VMaxpu")))
        if kind != "load":
            for switch in ("Balanced",) if kind == "generator" else ("Balanced", "LimitCurrent"):
                if value(switch).lower().startswith(("y", "t")):
                    raise _NotModelledError(f"has {switch}=Yes, which is not modelled")
            return curve
        coefficients: tuple[float, ...] = ()
        if model is Model.EXPONENTIAL:
            coefficients = float(value("CVRWatts")), float(value("CVRVars"))
        elif model is Model.ZIP:
            coefficients = tuple(float(share) for share in value("ZIPV").strip("[] ").replace(",", " ").split())
        return curve._replace(v_low_pu=float(value("VLowpu")), coefficients=coefficients)

    def grouped(self) -> tuple[list[Device], list[Group]]:
        """This changes the irradiance of PV systems, so it comes last."""
        devices: list[Device] = []
        groups: list[Group] = []
        positions: dict[object, int] = {}
        for device, follows in self._devices:
            if follows.is_fixed:
                devices.append(device)
                continue
            shape = self._shape_of(device, follows.shape) if follows.shape else None
            key = device.kind, follows.shape, self._identity(shape)
            if key not in positions:
                positions[key] = len(groups)
                groups.append(Group(device.kind, shape))
            devices.append(replace(device, group=positions[key]))
        held = [device.name for device, follows in self._devices if device.kind == "storage" and follows.shape]
        if held:
            self._warnings.append(f"Storage holds its power of the base case and follows no shape: {listed(held)}.")
        return devices, groups

    def _identity(self, shape: Shape | None) -> bytes | None:
        """Tells apart the shapes that were worked out from the same one of the script's."""
        if shape is None or shape is self._shapes[shape.name][0]:
            return None
        return np.round([shape.active, shape.reactive], 9).tobytes()

    def _shape_of(self, device: Device, name: str) -> Shape | None:
        if name not in self._shapes:
            self._shapes[name] = self._script_shape(name)
        shape, is_actual = self._shapes[name]
        if device.kind == "storage" or not len(shape.active):
            return None
        if device.kind == "pvsystem":
            return self._pv_shape(device.name, shape)
        return self._actual_shape(device, shape) if is_actual else shape

    def _script_shape(self, name: str) -> tuple[Shape, bool]:
        """With whether it holds kW instead of factors."""
        shapes = self._engine.circuit.LoadShapes
        shapes.Name = name
        active = np.array(shapes.Pmult, dtype=float)[: shapes.Npts]
        reactive = np.array(shapes.Qmult, dtype=float)[: shapes.Npts]
        if len(reactive) != len(active) or not self._engine.value("QMult"):
            reactive = active
        hours = np.array(shapes.TimeArray, dtype=float) if shapes.HrInterval == 0 else None
        return Shape(name, active, reactive, shapes.HrInterval, hours), shapes.UseActual

    def _actual_shape(self, device: Device, shape: Shape) -> Shape:
        self._engine.circuit.SetActiveElement(device.name)
        nominal_kva = device.drawn_kva
        if device.kind == "generator":
            nominal_kva = complex(float(self._engine.value("kW")), float(self._engine.value("kvar")))
        self._warn_if_idle(device.name, nominal_kva.real, shape.name, shape.active)
        active = _ratio(shape.active, nominal_kva.real)
        if shape.reactive is not shape.active:
            reactive = _ratio(shape.reactive, nominal_kva.imag)
        # The engine keeps a load's power factor only if the script stated one, and else drops its kvar.
        elif device.kind == "load" and "PF" not in json.loads(self._engine.circuit.ActiveDSSElement.ToJSON()):
            reactive = np.zeros_like(active)
        else:
            reactive = active
        return replace(shape, active=active, reactive=reactive)

    def _pv_shape(self, name: str, shape: Shape) -> Shape:
        """The shape scales the irradiance. The engine tells the output at each level, with the inverter's limits."""
        systems = self._engine.circuit.PVSystems
        systems.Name = name.partition(".")[2]
        irradiance = systems.Irradiance
        if any(self._engine.value(temperature) for temperature in ("TYearly", "TDaily", "TDuty")):
            self._warnings.append(f"The temperature of {name} is held in every period, although it has a shape.")
        levels, level_of_period = np.unique(shape.active.round(IRRADIANCE_DECIMALS), return_inverse=True)
        base_kva = complex(systems.kW, systems.kvar)
        output_kva = np.empty(len(levels), dtype=complex)
        for position, level in enumerate(levels):
            self._engine.run(f'Edit "{name}" Irradiance={float(irradiance * level)!r}')
            output_kva[position] = complex(systems.kW, systems.kvar)
        by_period = output_kva[level_of_period]
        self._warn_if_idle(name, base_kva.real, shape.name, by_period.real)
        active = _ratio(by_period.real, base_kva.real)
        reactive = _ratio(by_period.imag, base_kva.imag) if base_kva.imag else active
        return replace(shape, active=active, reactive=reactive)

    def _warn_if_idle(self, name: str, base_kw: float, shape_name: str, wanted_kw: Floats) -> None:
        """A shape becomes factors of the power in the base case."""
        if base_kw == 0 and wanted_kw.any():
            self._warnings.append(f"{name} has no power in the base case, so it cannot follow {shape_name}.")


def _ratio(values: Floats, nominal: float) -> Floats:
    return values / nominal if nominal else np.zeros_like(values)
