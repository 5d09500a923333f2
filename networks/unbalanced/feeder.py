"""An unbalanced feeder as plain data. The engine's process imports this, so it does not load the compiler."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from networks.arrays import Complexes, Floats, Indices

# As an index, this is the zero that `with_ground` puts after the last node.
GROUND = -1
PHASE_LETTERS = {1: "a", 2: "b", 3: "c"}


class Leg(NamedTuple):
    """Two nodes, of which the second may be GROUND."""

    start: int
    end: int


class Node(NamedTuple):
    """`bus` is an index. `number` is the script's: 3 in `671.3`."""

    bus: int
    number: int

    @property
    def phase(self) -> str:
        return PHASE_LETTERS.get(self.number, str(self.number))


@dataclass(frozen=True)
class Bus:
    """`base_kv` is line to line. `nodes` are the live phases, without neutrals; a dead bus has none."""

    name: str
    base_kv: float
    nodes: tuple[int, ...]
    is_grounded: bool
    coordinates: tuple[float, float] | None = None

    @property
    def legs(self) -> tuple[Leg, ...]:
        """Where voltage is judged: from each phase to ground, or between phases where there is no ground."""
        if self.is_grounded:
            return tuple(Leg(node, GROUND) for node in self.nodes)
        if len(self.nodes) == 2:
            return (Leg(*self.nodes),)
        return tuple(Leg(*pair) for pair in zip(self.nodes, self.nodes[1:] + self.nodes[:1], strict=True))

    @property
    def unit_legs(self) -> tuple[Leg, ...]:
        """The legs that share a new unit's power. A pole that carries several circuits gives its first."""
        return self.legs[:3]

    @property
    def leg_kv(self) -> float:
        return self.base_kv / 3**0.5 if self.is_grounded else self.base_kv


class Point(NamedTuple):
    """A voltage that is judged, such as `671.a` or `799.ab`."""

    name: str
    bus: int
    phase: str
    leg: Leg


@dataclass(frozen=True, eq=False)
class Element:
    """A line, transformer, capacitor, reactor or fault, named like `line.650632`.

    `nodes[terminal, conductor]` orders the primitive admittance. A shunt takes no part in the loss.
    `rating_a` holds for each phase of the first terminal, and is None unless the script states one.
    """

    name: str
    buses: tuple[str, ...]
    nodes: Indices
    phases: int
    admittance_s: Complexes
    is_shunt: bool
    rating_a: float | None
    length_km: float = 0.0  # zero unless it is a line whose length has a unit

    @property
    def kind(self) -> str:
        return self.name.partition(".")[0]


@dataclass(frozen=True, eq=False)
class Source:
    """A voltage source as its Norton equivalent. `nodes` is as in an Element."""

    name: str
    bus: str
    nodes: Indices
    admittance_s: Complexes
    current_a: Complexes


class Model(Enum):
    """How a device's power depends on its voltage."""

    CONSTANT_POWER = "constant power"
    CONSTANT_IMPEDANCE = "constant impedance"
    MOTOR = "constant P and quadratic Q"
    EXPONENTIAL = "exponential"
    CONSTANT_CURRENT = "constant current"
    ZIP = "ZIP"
    CURRENT_LIMITED = "constant power with limited current"


class Curve(NamedTuple):
    """A model holds from `v_min_pu` to `v_max_pu`, and gives way to an impedance outside.

    A load's current falls in a straight line from `v_min_pu` to that of its nominal impedance at `v_low_pu`.
    `coefficients` are the two exponents, or the six ZIP shares and the voltage at which the load drops out.
    `impedance_share` scales what a generator gives whenever it acts as an impedance.
    """

    model: Model
    v_min_pu: float
    v_max_pu: float
    v_low_pu: float | None = None
    coefficients: tuple[float, ...] = ()
    impedance_share: float = 1.0


@dataclass(frozen=True)
class Device:
    """A load, generator, PV system or storage, named like `load.671`.

    Its legs share `drawn_kva`, the power at `leg_kv`, which is negative for generation.
    `group` is None for a device that the script declares fixed.
    """

    name: str
    bus: str
    legs: tuple[Leg, ...]
    is_delta: bool
    leg_kv: float
    drawn_kva: complex
    curve: Curve
    group: int | None
    is_live: bool = True

    @property
    def kind(self) -> str:
        return self.name.partition(".")[0]


@dataclass(frozen=True, eq=False)
class Shape:
    """Factors on nominal power. Each holds for `step_hours`, or if that is zero they are samples at `hours`."""

    name: str
    active: Floats
    reactive: Floats
    step_hours: float
    hours: Floats | None = None


class Group(NamedTuple):
    """Devices of one kind (load, generator, pvsystem or storage) that follow the same shape, or none."""

    kind: str
    shape: Shape | None


class Scaling(NamedTuple):
    """Row `p` multiplies the power of group `g` by `factors[p, g]`. The kvar follow `reactive`, if that is given."""

    factors: Floats
    reactive: Floats | None = None


class Regulator(NamedTuple):
    name: str
    transformer: str
    winding: int
    tap: int
    ratio: float


class Capacitor(NamedTuple):
    """`steps` tells which steps are switched in."""

    name: str
    steps: tuple[bool, ...]
    is_closed: bool
    is_controlled: bool


class Controls(NamedTuple):
    """Where the regulators and capacitors stand."""

    regulators: tuple[Regulator, ...]
    capacitors: tuple[Capacitor, ...]

    @property
    def can_act(self) -> bool:
        return bool(self.regulators) or any(capacitor.is_controlled for capacitor in self.capacitors)


@dataclass(frozen=True, eq=False, repr=False)
class Feeder:
    """`base_voltage_v` is the base case by node. `is_geographic` says that coordinates are longitude and latitude."""

    name: str
    base_kva: float
    nodes: tuple[Node, ...]
    buses: tuple[Bus, ...]
    elements: tuple[Element, ...]
    sources: tuple[Source, ...]
    devices: tuple[Device, ...]
    groups: tuple[Group, ...]
    controls: Controls
    base_voltage_v: Complexes
    is_geographic: bool = False

    @cached_property
    def index(self) -> dict[str, int]:
        """Each bus's index, by its name in lower case."""
        return {bus.name: index for index, bus in enumerate(self.buses)}

    @cached_property
    def load_kw(self) -> float:
        """The nominal power of the live loads."""
        return sum(device.drawn_kva.real for device in self.devices if device.kind == "load" and device.is_live)

    @cached_property
    def node_base_v(self) -> Floats:
        return np.array([self.buses[node.bus].base_kv for node in self.nodes]) * 1000 / 3**0.5

    @cached_property
    def points(self) -> tuple[Point, ...]:
        points = []
        for index, bus in enumerate(self.buses):
            for leg in bus.legs:
                phase = "".join(self.nodes[node].phase for node in leg if node != GROUND)
                points.append(Point(f"{bus.name}.{phase}", index, phase, leg))
        return tuple(points)

    @cached_property
    def three_phase_buses(self) -> tuple[int, ...]:
        return tuple(index for index, bus in enumerate(self.buses) if len(bus.nodes) >= 3)

    @cached_property
    def series_elements(self) -> tuple[Element, ...]:
        return tuple(element for element in self.elements if not element.is_shunt)

    @cached_property
    def rated_elements(self) -> tuple[int, ...]:
        return tuple(index for index, element in enumerate(self.elements) if element.rating_a)

    @cached_property
    def first_conductor(self) -> Indices:
        """Where each element starts among the conductors of all elements, and last their number."""
        return np.cumsum([0, *(element.nodes.size for element in self.elements)])

    @cached_property
    def conductor_nodes(self) -> Indices:
        return np.array([node for element in self.elements for node in element.nodes.flat], dtype=np.int64)


def with_ground(by_node: Complexes) -> Complexes:
    """With a zero after the last node, so that GROUND can be an index."""
    return np.concatenate([by_node, np.zeros((*by_node.shape[:-1], 1))], axis=-1)
