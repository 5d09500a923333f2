"""The linear part of the branch-flow equations: the state, the power balance, the voltage drop and its limits."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Complexes
from networks.flow.feeder import Feeder
from networks.grid import PV
from planner.optimisation.branch_flow.network import State, voltage_limits

# HiGHS drops smaller coefficients, with a warning.
SMALLEST_COEFFICIENT = 1e-9


class Injection(NamedTuple):
    """What a study's devices put into one bus in one period, as numbers or as linear Pyomo expressions."""

    p_kw: Any = 0
    q_kvar: Any = 0


def linear_sum(terms: Iterable[tuple[float, Any]]) -> Any:
    """The sum of each coefficient times its variable. It is the integer 0 if every coefficient is negligible."""
    return sum(
        float(coefficient) * variable for coefficient, variable in terms if abs(coefficient) >= SMALLEST_COEFFICIENT
    )


class BranchFlow:
    """Adds its components to `block`, which is a Pyomo model or a block of one.

    `demand` has a row for each period and a column for each position, per unit. `injection` is called with a period's
    number and a bus's name. With `q_limits`, a generator that holds a voltage keeps to its reactive limits instead.

    Components are per unit and are indexed by period and bus, and a link is named by its far bus. So a study can
    replace single rows, as a switch must do with `voltage_drop[period, link]`, and can feed in the flow of a tie as an
    injection at each of its ends. The methods here take positions in the feeder.
    """

    def __init__(
        self,
        block: Any,
        feeder: Feeder,
        demand: Complexes,
        injection: Callable[[int, str], Injection],
        *,
        q_limits: bool = False,
    ) -> None:
        self.block = block
        self.feeder = feeder
        self.periods = range(len(demand))
        self.names = [feeder.grid.buses[bus] for bus in feeder.bus]
        self.links: list[int] = np.flatnonzero(feeder.parent >= 0).tolist()
        self.children: list[list[int]] = [[] for _ in self.names]
        for link in self.links:
            self.children[feeder.parent[link]].append(link)
        self.voltage_limits = voltage_limits(feeder)
        self._demand = demand
        self._injection = injection
        self._add_state()
        self._add_voltage_limits()
        self._add_generators_holding_voltage(q_limits)
        self._add_power_balance()
        self._add_voltage_drop()

    def p(self, period: int, link: int) -> Any:
        return self.block.p[period, self.names[link]]

    def q(self, period: int, link: int) -> Any:
        return self.block.q[period, self.names[link]]

    def current_squared(self, period: int, link: int) -> Any:
        index = (period, self.names[link])
        return self.block.current_of_p[index] + self.block.current_of_q[index]

    def v_squared(self, period: int, position: int) -> Any:
        return self.block.v_squared[period, self.names[position]]

    def loss_kw(self, period: int) -> Any:
        """An expression for the loss in the branches, with their iron loss."""
        base_kva = self.feeder.grid.base_kva
        resistance = self.feeder.impedance.real
        terms = [(base_kva * resistance[link], self.current_squared(period, link)) for link in self.links]
        for position, conductance in enumerate(self.feeder.iron):
            terms.append((base_kva * conductance, self.v_squared(period, position)))
        return linear_sum(terms)

    def source_kw(self, period: int) -> Any:
        """An expression for the active power from all the sources together. It is negative when the feeder exports."""
        total_kw = 0
        for source in np.flatnonzero(self.feeder.parent < 0).tolist():
            drawn = float(self._demand[period, source].real) + self._active_outflow(period, source)
            total_kw += self.feeder.grid.base_kva * drawn - self._injection(period, self.names[source]).p_kw
        return total_kw

    def solved_state(self, period: int) -> State:
        """The state in the solution that is loaded. Flows are zero at the sources, which have no link."""
        p, q, current_squared = np.zeros((3, len(self.names)))
        for link in self.links:
            index = (period, self.names[link])
            p[link] = self.block.p[index].value
            q[link] = self.block.q[index].value
            # A variable that is in no constraint has no value.
            current_squared[link] += self.block.current_of_p[index].value or 0.0
            current_squared[link] += self.block.current_of_q[index].value or 0.0
        v_squared = np.array([self.block.v_squared[period, name].value for name in self.names], dtype=float)
        return State(p, q, current_squared, v_squared)

    def _add_state(self) -> None:
        block = self.block
        block.periods = pyo.Set(initialize=self.periods)
        block.buses = pyo.Set(initialize=self.names)
        block.links = pyo.Set(initialize=[self.names[link] for link in self.links], doc="named by their far bus")
        block.p = pyo.Var(block.periods, block.links)
        block.q = pyo.Var(block.periods, block.links)
        # The squared current is split into P^2 / v and Q^2 / v, since each part alone needs few tangents.
        block.current_of_p = pyo.Var(block.periods, block.links, domain=pyo.NonNegativeReals)
        block.current_of_q = pyo.Var(block.periods, block.links, domain=pyo.NonNegativeReals)
        block.v_squared = pyo.Var(block.periods, block.buses)

    def _add_voltage_limits(self) -> None:
        limits = self.voltage_limits
        for period in self.periods:
            for position in range(len(self.names)):
                self.v_squared(period, position).bounds = (float(limits.low[position]), float(limits.high[position]))

    def _add_generators_holding_voltage(self, q_limits: bool) -> None:
        block = self.block
        grid = self.feeder.grid
        holding = np.flatnonzero(grid.kind == PV)
        block.generator_q = pyo.Var(block.periods, [grid.buses[bus] for bus in holding])
        for bus in holding:
            turns = abs(self.feeder.turns[self.feeder.position[bus]])
            set_point = float(grid.v_set[bus] / turns) ** 2
            for period in self.periods:
                index = (period, grid.buses[bus])
                if q_limits:  # at a limit the voltage floats, so it is left free
                    block.generator_q[index].bounds = (float(grid.q_min[bus]), float(grid.q_max[bus]))
                else:
                    block.v_squared[index].bounds = (set_point, set_point)

    def _add_power_balance(self) -> None:
        block = self.block
        base_kva = self.feeder.grid.base_kva
        block.active_balance = pyo.Constraint(block.periods, block.links)
        block.reactive_balance = pyo.Constraint(block.periods, block.links)
        for period in self.periods:
            for link in self.links:
                index = (period, self.names[link])
                injection = self._injection(*index)
                p_in = block.p[index] + injection.p_kw / base_kva
                q_in = block.q[index] + injection.q_kvar / base_kva
                if index in block.generator_q:
                    q_in += block.generator_q[index]
                demand = complex(self._demand[period, link])
                block.active_balance[index] = p_in - self._active_outflow(period, link) == demand.real
                block.reactive_balance[index] = q_in - self._reactive_outflow(period, link) == demand.imag

    def _active_outflow(self, period: int, position: int) -> Any:
        """What a bus gives to its shunt and to the links below it."""
        children = self.children[position]
        terms = [(self.feeder.shunt[position].real, self.v_squared(period, position))]
        terms += [(1, self.p(period, child)) for child in children]
        terms += [(self.feeder.impedance[child].real, self.current_squared(period, child)) for child in children]
        return linear_sum(terms)

    def _reactive_outflow(self, period: int, position: int) -> Any:
        children = self.children[position]
        terms = [(-self.feeder.shunt[position].imag, self.v_squared(period, position))]
        terms += [(1, self.q(period, child)) for child in children]
        terms += [(self.feeder.impedance[child].imag, self.current_squared(period, child)) for child in children]
        return linear_sum(terms)

    def _add_voltage_drop(self) -> None:
        block = self.block
        block.voltage_drop = pyo.Constraint(block.periods, block.links)
        for period in self.periods:
            for link in self.links:
                r = self.feeder.impedance[link].real
                x = self.feeder.impedance[link].imag
                terms = [
                    (2 * r, self.p(period, link)),
                    (2 * x, self.q(period, link)),
                    (r * r + x * x, self.current_squared(period, link)),
                ]
                difference = self.v_squared(period, self.feeder.parent[link]) - self.v_squared(period, link)
                block.voltage_drop[period, self.names[link]] = difference - linear_sum(terms) == 0
