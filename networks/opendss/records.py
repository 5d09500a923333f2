"""What passes between Planner and the engine's process."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from networks.errors import Fault
from networks.unbalanced.feeder import Controls, Device, Element, Feeder, Group, Node, Source

if TYPE_CHECKING:
    from networks.arrays import Complexes, Floats

# In the engine's folder. It names the line that is running, for when the engine hangs or crashes.
PROGRESS_FILE = "progress"
# How the base case is solved, after the script has run.
BASE_CASE_OPTIONS = "Mode=Snapshot Tolerance=1e-9 MaxIterations=1000 MaxControlIter=100"


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def fault(self, message: str) -> Fault:
        return Fault(message, str(self))


@dataclass(repr=False)
class CleanScript:
    """The commands that were run, and the data files that they name. It needs none of the user's files."""

    commands: list[str] = field(default_factory=list)
    data_files: dict[str, bytes] = field(default_factory=dict)


@dataclass(repr=False)
class Circuit:
    """The solved base case as the engine holds it.

    `base_kv` is line to line, and zero where the script gives none; `rated_kv` are those of sources and windings.
    The devices listed in `metered` hold the power that they draw in the base case instead of their nominal power.
    """

    bus_names: list[str]
    base_kv: list[float]
    rated_kv: list[float]
    coordinates: list[tuple[float, float] | None]
    is_geographic: bool
    nodes: list[Node]
    voltage_v: Complexes
    elements: list[Element]
    sources: list[Source]
    devices: list[Device]
    metered: list[int]
    groups: list[Group]
    controls: Controls


class Reading(NamedTuple):
    circuit: Circuit
    script: CleanScript
    files: list[str]
    warnings: list[str]


class UnitLeg(NamedTuple):
    """One phase of a new unit. `terminals` is like `671.1.0`."""

    terminals: str
    kv: float
    power_kva: complex


class Trial(NamedTuple):
    """`active` and `reactive` are the factors by group. Without `start_v`, the flow starts from the base case."""

    legs: list[UnitLeg]
    active: Floats
    reactive: Floats
    start_v: Complexes | None = None


class Setup(NamedTuple):
    """What the engine needs to solve trials. Results follow the order of `node_names` and `element_names`."""

    script: CleanScript
    node_names: list[str]
    element_names: list[str]
    devices: tuple[Device, ...]
    group_count: int


class Outcome(NamedTuple):
    loss_kw: float
    source_kva: complex
    voltage_v: Complexes
    currents_a: Complexes
    iterations: int
    controls: Controls


@dataclass(frozen=True, eq=False, repr=False)
class OpenDssCase:
    """Plain data. `files` are all that were read, the master first. `script` lets the engine build the feeder again."""

    feeder: Feeder
    script: CleanScript
    files: tuple[Path, ...]
    warnings: tuple[str, ...]
