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
from planner.optimisation.branch_flow.network import State, sum_below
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
        self._feeder = build_feeder(_with_ties_hanging(grid, links))
        hanging = self._feeder.grid
        self._ends = {link.name: (grid.start[link.branches[0]], grid.end[link.branches[0]]) for link in links}
        position = np.maximum(self._feeder.position[hanging.start], self._feeder.position[hanging.end])
        self._position = {link.name: int(position[link.branches[0]]) for link in links}
        self._switch_at = {self._position[link.name]: link.name for link in links if link.is_switchable}
        block.switches = pyo.Set(initialize=list(self._switch_at.values()))
        block.closed = pyo.Var(block.switches, domain=pyo.Binary)
        self._declare_transfers(len(demand))
        copies = len(hanging.buses) - len(grid.buses)
        by_position = np.pad(demand, ((0, 0), (0, copies)))[:, self._feeder.bus]
        self.flow = BranchFlow(block, self._feeder, by_position, self._injection)
        self._join_ties()
        self._add_tree()
        self._add_flow_limits(demand, most_injected)
        self._free_voltage_across_open_links()
        self._remove_charging_of_open_links()
        self.tangents = Tangents(self.flow, self._lift)
        self._add_first_tangents(by_position)

    def loss_kw(self, period: int) -> Any:
        """An open branch has no iron loss."""
        base_kva = self._grid.base_kva
        idle = [(base_kva * y.real, self._block.idle_v[period, key]) for key, (_, _, y) in self._charged.items()]
        return self.flow.loss_kw(period) - linear_sum(idle)

    def _closed(self, link: Link) -> Any:
        return self._block.closed[link.name] if link.is_switchable else 1

    def _declare_transfers(self, period_count: int) -> None:
        """What each tie hands to its end bus, and the squared voltage at each end of an open link with charging."""
        block, feeder = self._block, self._feeder
        hanging = feeder.grid
        ties = [link.name for link in self._links if link.is_tie]
        block.tie_p = pyo.Var(range(period_count), ties)
        block.tie_q = pyo.Var(range(period_count), ties)
        self._ties_at: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for name in ties:
            self._ties_at[hanging.buses[feeder.bus[self._position[name]]]].append((-1, name))
            self._ties_at[hanging.buses[self._ends[name][1]]].append((1, name))
        self._charged: dict[str, tuple[str, int, complex]] = {}
        self._charged_at: dict[str, list[str]] = defaultdict(list)
        for link in self._links:
            turns = abs(feeder.turns[feeder.position[hanging.end[link.branches[0]]]])
            admittance = complex(hanging.charging[link.branches].sum() / 2 * turns**2)
            if link.is_switchable and admittance:
                far = self._position[link.name]
                for side, position in (("near", int(feeder.parent[far])), ("far", far)):
                    self._charged[f"{link.name} {side}"] = (link.name, position, admittance)
                    self._charged_at[hanging.buses[feeder.bus[position]]].append(f"{link.name} {side}")
        block.idle_v = pyo.Var(range(period_count), list(self._charged), domain=pyo.NonNegativeReals)

    def _injection(self, period: int, bus: str) -> Injection:
        block, base_kva = self._block, self._grid.base_kva
        own = self._devices(period, bus) if bus in self._grid.index else Injection()
        active = [(sign * base_kva, block.tie_p[period, name]) for sign, name in self._ties_at[bus]]
        reactive = [(sign * base_kva, block.tie_q[period, name]) for sign, name in self._ties_at[bus]]
        for key in self._charged_at[bus]:
            _, _, admittance = self._charged[key]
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
        block.feeds = pyo.Var(names, [FORWARD, BACKWARD], bounds=(0, 1))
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

    def _add_flow_limits(self, demand: Complexes, most_injected: complex) -> None:
        """An open link carries nothing, and no more flows towards the sources than is generated."""
        block, flow, grid = self._block, self.flow, self._grid
        taps = np.abs(grid.ratio)
        spread = float(np.prod(np.maximum(taps, 1 / taps)))
        v_low = (
            np.sqrt(flow.voltage_limits.low)[self._feeder.position] * np.abs(self._feeder.turns)[self._feeder.position]
        )
        v_low = v_low[: len(grid.buses)]
        v_high = float(max(grid.v_max.max(), grid.v_set.max()))
        shunts = np.concatenate([grid.shunt, grid.charging * np.maximum(1 / taps, 1) ** 2]).conj() * v_high**2
        block.flow_limits = pyo.ConstraintList()
        for period in flow.periods:
            drawn = np.concatenate([demand[period, ~grid.is_source], shunts, [-most_injected]])
            # No current is greater than all that the buses draw and inject, each at its lowest voltage.
            most = float(np.abs(drawn).sum() / v_low.min() * v_high * spread**2)
            generated_p = float(np.maximum(-drawn.real, 0).sum())
            generated_q = most if (grid.impedance.imag < 0).any() else float(np.maximum(-drawn.imag, 0).sum())
            for link in self._links:
                position = self._position[link.name]
                forward, backward = block.feeds[link.name, FORWARD], block.feeds[link.name, BACKWARD]
                for carried, generated in (
                    (flow.p(period, position), generated_p),
                    (flow.q(period, position), generated_q),
                ):
                    block.flow_limits.add(carried <= linear_sum([(most, forward), (generated, backward)]))
                    block.flow_limits.add(-carried <= linear_sum([(generated, forward), (most, backward)]))
                if link.is_switchable:
                    most_squared = most**2 / flow.voltage_limits.low[position]
                    limit = linear_sum([(most_squared, self._closed(link))])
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

    def _remove_charging_of_open_links(self) -> None:
        block, flow = self._block, self.flow
        block.idle_voltage = pyo.ConstraintList()
        for key, (name, position, _) in self._charged.items():
            closed = block.closed[name]
            high = float(flow.voltage_limits.high[position])
            for period in flow.periods:
                idle, v_squared = block.idle_v[period, key], flow.v_squared(period, position)
                block.idle_voltage.add(idle <= high * (1 - closed))
                block.idle_voltage.add(idle <= v_squared)
                block.idle_voltage.add(idle >= v_squared - high * closed)

    def _lift(self, tangent: Tangent) -> Any:
        """A tangent is slack by this much while its link is open. Adding it makes a half-closed link dear."""
        if tangent.link not in self._switch_at:
            return 0
        is_open = 1 - self._block.closed[self._switch_at[tangent.link]]
        return linear_sum([(tangent.ratio**2 * self.flow.voltage_limits.low[tangent.link], is_open)])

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
