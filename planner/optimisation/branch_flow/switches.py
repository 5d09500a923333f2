"""Links that may open, and the rule that the closed ones form a tree with a root at each source.

The equations stay those of one fixed feeder. Each tie hangs from its start as a link to a copy of its end bus. The copy
has that bus's voltage and hands it all that arrives, so a tie has flows, tangents and ratings like any other link.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Complexes, Indices
from networks.flow.feeder import build_feeder
from networks.grid import PQ, Grid
from planner.optimisation.branch_flow.equations import BranchFlow, Injection, linear_sum
from planner.optimisation.branch_flow.network import LOWEST_VOLTAGE_PU, State, highest_voltage, sum_below
from planner.optimisation.branch_flow.tangents import Tangent, Tangents

COPIED_BY_BUS = ("base_kv", "v_set", "v_start", "angle_rad", "v_min", "v_max", "q_min", "q_max")
EMPTY_BY_BUS = ("load", "generation", "shunt")
# The first tangents of a link that may carry other flows stand around at least these shares of the whole demand.
FIRST_FLOW_SHARES = (0.1, 0.3)
FORWARD, BACKWARD = "forward", "backward"


class Link(NamedTuple):
    """Branches between the same two buses that switch together. The links that are not ties must form a tree."""

    name: str
    branches: Indices
    is_switchable: bool
    is_tie: bool


class SwitchedFlow:
    """Adds `closed[name]` for each of the block's `switches`, and a `BranchFlow` as `flow` with its `tangents`.

    `grid` has every branch, and no generator that holds a voltage. `demand` is by period and by bus of the grid.
    `most_injected` caps the active and the reactive power that the study's devices inject together, per unit.
    """

    def __init__(
        self,
        block: Any,
        grid: Grid,
        links: Sequence[Link],
        demand: Complexes,
        injection: Callable[[int, str], Injection],
        most_injected: complex,
    ) -> None:
        self._block = block
        self._grid = grid
        self._links = links
        self._devices = injection
        drawn = _extreme_draws(grid, demand, most_injected)
        v_max = np.minimum(grid.v_max, max(highest_voltage(grid, _generated(row)) for row in drawn))
        self._feeder = build_feeder(_with_ties_hanging(replace(grid, v_max=v_max), links))
        hanging = self._feeder.grid
        self._ends = {link.name: (grid.start[link.branches[0]], grid.end[link.branches[0]]) for link in links}
        position = np.maximum(self._feeder.position[hanging.start], self._feeder.position[hanging.end])
        self._position = {link.name: int(position[link.branches[0]]) for link in links}
        self._switch_at = {self._position[link.name]: link.name for link in links if link.is_switchable}
        block.switches = pyo.Set(initialize=list(self._switch_at.values()))
        block.closed = pyo.Var(block.switches, domain=pyo.Binary)
        self._declare_transfers(len(demand))
        self._declare_idle_ends(len(demand))
        copies = len(hanging.buses) - len(grid.buses)
        by_position = np.pad(demand, ((0, 0), (0, copies)))[:, self._feeder.bus]
        self.flow = BranchFlow(block, self._feeder, by_position, self._injection)
        self._join_ties()
        self._add_tree()
        self._add_flow_limits(drawn)
        self._free_voltage_across_open_links()
        self._add_idle_voltages()
        self.tangents = Tangents(self.flow, self._lift)
        self._add_first_tangents(by_position)

    def loss_kw(self, period: int) -> Any:
        """An open branch has no iron loss."""
        base_kva = self._grid.base_kva
        idle = [(base_kva * y.real, self._block.idle_v[period, key]) for key, y in self._charging.items()]
        return self.flow.loss_kw(period) - linear_sum(idle)

    def _closed(self, link: Link) -> Any:
        return self._block.closed[link.name] if link.is_switchable else 1

    def _declare_transfers(self, period_count: int) -> None:
        """What each tie hands to its end bus."""
        block, feeder = self._block, self._feeder
        hanging = feeder.grid
        ties = [link.name for link in self._links if link.is_tie]
        block.tie_p = pyo.Var(range(period_count), ties)
        block.tie_q = pyo.Var(range(period_count), ties)
        self._ties_at: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for name in ties:
            self._ties_at[hanging.buses[feeder.bus[self._position[name]]]].append((-1, name))
            self._ties_at[hanging.buses[self._ends[name][1]]].append((1, name))

    def _declare_idle_ends(self, period_count: int) -> None:
        """The ends of switchable links at which a tangent or some charging must vanish when the link opens."""
        feeder = self._feeder
        hanging = feeder.grid
        self._idle_ends: dict[str, tuple[str, int]] = {}
        self._charging: dict[str, complex] = {}
        self._charged_at: dict[str, list[str]] = defaultdict(list)
        for link in self._links:
            if not link.is_switchable:
                continue
            far = self._position[link.name]
            self._idle_ends[f"{link.name} far"] = (link.name, far)
            turns = abs(feeder.turns[feeder.position[hanging.end[link.branches[0]]]])
            admittance = complex(hanging.charging[link.branches].sum() / 2 * turns**2)
            if admittance:
                for key, position in ((f"{link.name} near", int(feeder.parent[far])), (f"{link.name} far", far)):
                    self._idle_ends[key] = (link.name, position)
                    self._charging[key] = admittance
                    self._charged_at[hanging.buses[feeder.bus[position]]].append(key)
        self._block.idle_v = pyo.Var(range(period_count), list(self._idle_ends), domain=pyo.NonNegativeReals)

    def _injection(self, period: int, bus: str) -> Injection:
        block, base_kva = self._block, self._grid.base_kva
        own = self._devices(period, bus) if bus in self._grid.index else Injection()
        active = [(sign * base_kva, block.tie_p[period, name]) for sign, name in self._ties_at[bus]]
        reactive = [(sign * base_kva, block.tie_q[period, name]) for sign, name in self._ties_at[bus]]
        for key in self._charged_at[bus]:
            admittance = self._charging[key]
            active.append((base_kva * admittance.real, block.idle_v[period, key]))
            reactive.append((-base_kva * admittance.imag, block.idle_v[period, key]))
        return Injection(own.p_kw + linear_sum(active), own.q_kvar + linear_sum(reactive))

    def _join_ties(self) -> None:
        feeder, flow = self._feeder, self.flow
        self._block.tie_voltage = pyo.ConstraintList()
        for link in self._links:
            if link.is_tie:
                copy, real = self._position[link.name], int(feeder.position[self._ends[link.name][1]])
                referral = float(abs(feeder.turns[real] / feeder.turns[copy]) ** 2)
                for period in flow.periods:
                    self._block.tie_voltage.add(flow.v_squared(period, copy) == referral * flow.v_squared(period, real))

    def _add_tree(self) -> None:
        """Each bus has one link that feeds it (Jabr 2012), and a token reaches it from the sources."""
        block, grid, feeder = self._block, self._grid, self._feeder
        names = [link.name for link in self._links]
        block.feeds = pyo.Var(names, [FORWARD, BACKWARD], domain=pyo.Binary)
        block.tokens = pyo.Var(names)
        block.radiality = pyo.ConstraintList()
        feeds_into = defaultdict(list)
        tokens_into = defaultdict(list)
        for link in self._links:
            near = int(feeder.bus[feeder.parent[self._position[link.name]]])
            far = int(sum(self._ends[link.name])) - near
            forward, backward = block.feeds[link.name, FORWARD], block.feeds[link.name, BACKWARD]
            tokens = block.tokens[link.name]
            block.radiality.add(forward + backward == self._closed(link))
            block.radiality.add(tokens <= len(grid.buses) * forward)
            block.radiality.add(tokens >= -len(grid.buses) * backward)
            feeds_into[far].append(forward)
            feeds_into[near].append(backward)
            tokens_into[far].append(tokens)
            tokens_into[near].append(-tokens)
        for bus, feeds in feeds_into.items():
            block.radiality.add(sum(feeds) == int(not grid.is_source[bus]))
            if not grid.is_source[bus]:
                block.radiality.add(sum(tokens_into[bus]) == 1)

    def _add_flow_limits(self, drawn: Complexes) -> None:
        """An open link carries nothing, and no more flows towards the sources than is generated."""
        block, flow, grid = self._block, self.flow, self._grid
        taps = np.abs(grid.ratio)
        spread = float(np.prod(np.maximum(taps, 1 / taps)))
        v_low = max(grid.v_min[~grid.is_source].min(), LOWEST_VOLTAGE_PU)
        v_high = max(self._feeder.grid.v_max.max(), grid.v_set.max())
        block.flow_limits = pyo.ConstraintList()
        for period in flow.periods:
            # No current is greater than all that the buses draw and inject, each at its lowest voltage.
            most = float(np.abs(drawn[period]).sum() / v_low * v_high * spread**2)
            generated = _generated(drawn[period])
            if (grid.impedance.imag < 0).any():
                generated = complex(generated.real, most)
            for link in self._links:
                position = self._position[link.name]
                forward, backward = block.feeds[link.name, FORWARD], block.feeds[link.name, BACKWARD]
                parts = ((flow.p(period, position), generated.real), (flow.q(period, position), generated.imag))
                for carried, most_reversed in parts:
                    block.flow_limits.add(carried <= linear_sum([(most, forward), (most_reversed, backward)]))
                    block.flow_limits.add(-carried <= linear_sum([(most_reversed, forward), (most, backward)]))
                if link.is_switchable:
                    limit = linear_sum([(most**2 / flow.voltage_limits.low[position], self._closed(link))])
                    block.flow_limits.add(flow.current_squared(period, position) <= limit)

    def _free_voltage_across_open_links(self) -> None:
        block, flow = self._block, self.flow
        low, high = flow.voltage_limits
        block.switched_drop = pyo.ConstraintList()
        for far, name in self._switch_at.items():
            near = self._feeder.parent[far]
            is_open = 1 - block.closed[name]
            for period in flow.periods:
                mismatch = block.voltage_drop[period, flow.names[far]].body
                block.switched_drop.add(mismatch <= linear_sum([(high[near] - low[far], is_open)]))
                block.switched_drop.add(mismatch >= linear_sum([(low[near] - high[far], is_open)]))
                del block.voltage_drop[period, flow.names[far]]

    def _add_idle_voltages(self) -> None:
        """Each is the squared voltage while its link is open, and zero while that is closed."""
        block, flow = self._block, self.flow
        block.idle_voltage = pyo.ConstraintList()
        for key, (name, position) in self._idle_ends.items():
            closed = block.closed[name]
            low, high = float(flow.voltage_limits.low[position]), float(flow.voltage_limits.high[position])
            for period in flow.periods:
                idle, v_squared = block.idle_v[period, key], flow.v_squared(period, position)
                block.idle_voltage.add(idle <= high * (1 - closed))
                block.idle_voltage.add(idle <= v_squared - low * closed)
                if key in self._charging:
                    block.idle_voltage.add(idle >= v_squared - high * closed)

    def _lift(self, tangent: Tangent) -> Any:
        """A tangent is slack by this much while its link is open. Adding it makes a half-closed link dear."""
        if tangent.link not in self._switch_at:
            return 0
        return tangent.ratio**2 * self._block.idle_v[tangent.period, f"{self._switch_at[tangent.link]} far"]

    def _add_first_tangents(self, demand: Complexes) -> None:
        feeder = self._feeder
        v_squared = np.abs(feeder.source_voltage) ** 2
        for period, drawn in enumerate(demand):
            given = sum_below(feeder.parent, drawn)
            shares = FIRST_FLOW_SHARES if len(demand) == 1 else FIRST_FLOW_SHARES[:1]
            for share in shares:
                least = share * drawn.sum()
                flows = np.where(np.abs(given) > abs(least), given, least)
                self.tangents.add_around(period, State(flows.real, flows.imag, np.zeros(len(flows)), v_squared))


def _extreme_draws(grid: Grid, demand: Complexes, most_injected: complex) -> Complexes:
    """By period, what each bus, each shunt and the devices draw when at their largest."""
    v_high = max(grid.v_max.max(), grid.v_set.max())
    charging = grid.charging * np.maximum(1 / np.abs(grid.ratio), 1) ** 2
    steady = np.append(np.concatenate([grid.shunt, charging]).conj() * v_high**2, -most_injected)
    return np.hstack([demand[:, ~grid.is_source], np.tile(steady, (len(demand), 1))])


def _generated(drawn: Complexes) -> complex:
    return complex(np.maximum(-drawn.real, 0).sum(), np.maximum(-drawn.imag, 0).sum())


def _with_ties_hanging(grid: Grid, links: Sequence[Link]) -> Grid:
    ties = [link for link in links if link.is_tie]
    ends = np.array([grid.end[tie.branches[0]] for tie in ties], dtype=np.int64)
    start, end = grid.start.copy(), grid.end.copy()
    for number, (tie, bus) in enumerate(zip(ties, ends, strict=True)):
        for side in (start, end):
            side[tie.branches[side[tie.branches] == bus]] = len(grid.buses) + number
    by_bus = {name: np.append(getattr(grid, name), getattr(grid, name)[ends]) for name in COPIED_BY_BUS}
    by_bus |= {name: np.pad(getattr(grid, name), (0, len(ties))) for name in EMPTY_BY_BUS}
    by_bus["kind"] = np.append(grid.kind, np.full(len(ties), PQ))
    buses = (*grid.buses, *(f"end of {tie.name}" for tie in ties))
    return replace(grid, buses=buses, start=start, end=end, **by_bus)  # type: ignore[arg-type]
