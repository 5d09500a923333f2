"""What a study sees of a network: it can solve a batch of flows, read the limits, and ask for sensitivities.

Powers are per unit on the layout's `base_kva`. `networks.flow.balanced` is the model of a balanced network.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import networkx as nx
import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices
from networks.batch import Change
from networks.periods import Periods

# Per unit for a voltage, and a fraction of the rating for a branch.
LIMIT_TOLERANCE = 1e-7
# Tighter than that, so that what a search accepts passes the checker.
SEARCH_TOLERANCE = 1e-9
# Stands for the violation of a plan whose flow does not converge.
DIVERGED = 1e3
# Voltages held at once. This many keep the arrays in the processor's cache.
CHUNK_VOLTAGES = 30_000

Columns = dict[str, Any]


class Layout(Protocol):
    """The buses and the closed branches between them. `load` and `generation` are by bus."""

    @property
    def base_kva(self) -> float: ...
    @property
    def buses(self) -> tuple[str, ...]: ...
    @property
    def index(self) -> dict[str, int]: ...
    @property
    def is_source(self) -> Flags: ...
    @property
    def load(self) -> Complexes: ...
    @property
    def generation(self) -> Complexes: ...
    @property
    def load_kw(self) -> float: ...
    @property
    def branches(self) -> tuple[str, ...]: ...
    @property
    def start(self) -> Indices: ...
    @property
    def end(self) -> Indices: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class Limits:
    """Voltages are judged at `points`, which on a balanced network are the buses. `is_rated` is by branch."""

    points: tuple[str, ...]
    bus_of_point: Indices
    v_min: Floats
    v_max: Floats
    has_set_point: Flags
    is_held: Flags  # at its set-point, whatever is built
    branches: tuple[str, ...]
    is_rated: Flags
    sources: tuple[str, ...]
    # Sentences on any limits that the model does not enforce.
    unenforced: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Batch:
    """A row for each flow. In row k the network is as in period `rows[k]`, with `power[k]` added at `sites[k]`."""

    periods: Periods
    rows: Indices
    sites: Indices
    power: Complexes

    def chunks(self, point_count: int) -> Iterator["Batch"]:
        size = max(CHUNK_VOLTAGES // point_count, 32)
        for first in range(0, len(self.rows), size):
            part = slice(first, first + size)
            yield replace(self, rows=self.rows[part], sites=self.sites[part], power=self.power[part])

    def power_by_bus(self, bus_count: int) -> Complexes:
        added = np.zeros((len(self.rows), bus_count), dtype=complex)
        np.add.at(added, (np.arange(len(added))[:, None], self.sites), self.power)
        return added


class Screened(NamedTuple):
    """What a search needs of each flow. A margin is positive where its limit is broken, and `violation` sums those.

    `stability` has a column for each branch's index, and none unless that was asked for.
    """

    loss: Floats
    violation: Floats
    margins: Floats
    stability: Floats


class OperatingPoint(Protocol):
    """One flow in full detail. `before` is the same network's flow without new units."""

    @property
    def method(self) -> str: ...
    @property
    def iterations(self) -> int: ...

    def bus_columns(self, graph: nx.MultiDiGraph, before: Any) -> Columns: ...

    def branch_columns(self, graph: nx.MultiDiGraph, before: Any) -> Columns: ...

    def reactive_warnings(self) -> list[str]: ...

    def loss_sensitivities(self, *, formula: bool) -> Floats:
        """By bus, the change in loss for each unit of active power injected there."""


class Flows(Protocol):
    """A solved batch, with a row for each flow. Each measure is worked out when it is first read."""

    @property
    def magnitude(self) -> Floats:
        """The voltage at each point. NaN in a row that has no solution."""

    @property
    def loading(self) -> Floats:
        """By branch, as a fraction of its rating; 0 where there is none."""

    @property
    def branch_loss(self) -> Floats: ...

    @property
    def source_power(self) -> Floats:
        """The active power from each of `Limits.sources`."""

    @property
    def is_at_reactive_limit(self) -> Flags: ...

    @property
    def operating_point(self) -> OperatingPoint | None:
        """Only for the one flow of a snapshot."""

    def are_solutions(self) -> Flags:
        """By the network's equations alone, whichever solver gave the voltages."""

    def stability_index(self) -> float:
        """The largest, over the branches and the rows."""


class NetworkModel(Protocol):
    @property
    def layout(self) -> Layout: ...
    @property
    def limits(self) -> Limits: ...

    @property
    def traits(self) -> Mapping[str, str]:
        """The physics that a proof must be made for. Each comes with the reason to give if none is."""

    @property
    def bus_order(self) -> Indices:
        """Each bus's place in an order that keeps neighbours together."""

    @property
    def movable_margins(self) -> Flags:
        """Which of a screen's margins a plan can change."""

    def screen(self, sites: Indices, power: Complexes, change: Change, *, with_stability: bool) -> Screened:
        """The quickest way to judge many plans."""

    def solve_batch(self, batch: Batch) -> Flows:
        """Some rows may have no solution."""

    def solve(self, batch: Batch, method: str = "auto") -> Flows:
        """Every row has a sound solution. Raises ConvergenceError, which names the period."""

    def check(self, batch: Batch) -> Flows:
        """As `solve`, by means that no search or proof uses."""

    def name_of_method(self, method: str) -> str:
        """The method that `solve` would use. Raises InputError if it cannot use the one asked for."""
