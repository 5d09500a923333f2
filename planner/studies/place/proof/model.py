"""The Pyomo model: branch flows (Baran and Wu 1989) with binary sites.

The equation l v = P^2 + Q^2 is relaxed to a cone and the cone to its tangents, so every AC-feasible plan is a
feasible point of the model, at its true loss.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats
from networks.flow.feeder import Feeder
from networks.flow.operating_point import BalancedPoint
from networks.grid import PV
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.coverage import power_flow_of
from planner.studies.place.proof.tree import L, P, Q, V, build_tree, sum_below

# The first tangents stand at these multiples of a link's flow without new units.
FIRST_TANGENTS = (1.1, 1.0, 0.85, 0.65, 0.45, 0.25, 0.1, -0.15, -0.5, -1.2, -3.0)
FIRST_DIRECTIONS = np.exp(2j * np.pi * np.arange(8) / 8)
# HiGHS drops smaller coefficients, with a warning.
SMALLEST_COEFFICIENT = 1e-9


class BranchFlowModel:
    """Users work with `model.build[bus]`, `model.size_kw[bus]` and the expression `model.loss_kw`."""

    def __init__(self, problem: Problem, feeder: Feeder) -> None:
        self.problem, self._feeder, self._tree = problem, feeder, build_tree(problem, feeder)
        self._names = [problem.layout.buses[bus] for bus in feeder.bus]
        self._links = np.flatnonzero(feeder.parent >= 0).tolist()
        self._children: list[list[int]] = [[] for _ in self._names]
        for j in self._links:
            self._children[feeder.parent[j]].append(j)
        self._tangents: set[tuple[int, int, float]] = set()
        self.model: Any = pyo.ConcreteModel("placement")
        self._add_units()
        self._add_state()
        self._add_power_balance()
        self._add_voltage_drop()
        self._add_units_below()
        self._add_objective()
        self._add_first_tangents()

    def _add_units(self) -> None:
        model, problem, kva = self.model, self.problem, self.problem.layout.base_kva
        model.sites = pyo.Set(initialize=[problem.layout.buses[bus] for bus in sorted(problem.candidates)])
        model.build = pyo.Var(model.sites, domain=pyo.Binary)
        model.size_kw = pyo.Var(model.sites, bounds=(0, problem.max_size * kva))
        model.unit_limit = pyo.Constraint(expr=pyo.quicksum(model.build.values()) <= problem.count)
        model.total_limit = pyo.Constraint(expr=pyo.quicksum(model.size_kw.values()) <= problem.max_total * kva)
        model.size_needs_site = pyo.Constraint(
            model.sites, rule=lambda m, bus: m.size_kw[bus] <= problem.max_size * kva * m.build[bus]
        )
        if problem.step:
            model.steps = pyo.Var(model.sites, domain=pyo.Integers, bounds=(0, round(problem.max_size / problem.step)))
            model.whole_steps = pyo.Constraint(
                model.sites, rule=lambda m, bus: m.size_kw[bus] == problem.step * kva * m.steps[bus]
            )

    def _add_state(self) -> None:
        model, tree, feeder, grid = self.model, self._tree, self._feeder, self._feeder.grid
        model.buses = pyo.Set(initialize=self._names)
        model.links = pyo.Set(initialize=[self._names[j] for j in self._links], doc="named by their far bus")
        model.p, model.q = pyo.Var(model.links), pyo.Var(model.links)
        model.current_of_p = pyo.Var(model.links, domain=pyo.NonNegativeReals)
        model.current_of_q = pyo.Var(model.links, domain=pyo.NonNegativeReals)
        model.v_squared = pyo.Var(model.buses)
        for j, name in enumerate(self._names):
            model.v_squared[name].bounds = (float(tree.v_low[j]), float(tree.v_high[j]))
        holding = np.flatnonzero(grid.kind == PV)
        model.generator_q = pyo.Var([grid.buses[bus] for bus in holding])
        for bus in holding:
            if power_flow_of(self.problem).q_limits:  # at a limit the voltage floats, so it is left free
                model.generator_q[grid.buses[bus]].bounds = (float(grid.q_min[bus]), float(grid.q_max[bus]))
            else:
                held = float(grid.v_set[bus] / abs(feeder.turns[feeder.position[bus]])) ** 2
                model.v_squared[grid.buses[bus]].bounds = (held, held)

    def _variable(self, row: int, j: int) -> Any:
        model, name = self.model, self._names[j]
        if row == L:
            return model.current_of_p[name] + model.current_of_q[name]
        return {P: model.p, Q: model.q, V: model.v_squared}[row][name]

    def _sum(self, *terms: tuple[float, int, int]) -> Any:
        """Each term is a coefficient, a kind of state variable and a position."""
        return sum(float(c) * self._variable(row, j) for c, row, j in terms if abs(c) >= SMALLEST_COEFFICIENT)

    def _add_power_balance(self) -> None:
        model, tree, kva = self.model, self._tree, self.problem.layout.base_kva
        model.active_balance, model.reactive_balance = (pyo.Constraint(model.links), pyo.Constraint(model.links))
        for j in self._links:
            name, below = self._names[j], self._children[j]
            size = model.size_kw[name] / kva if name in model.sites else 0
            held = model.generator_q[name] if name in model.generator_q.index_set() else 0
            used_p = self._sum(
                (tree.conductance[j], V, j), *((1, P, c) for c in below), *((tree.r[c], L, c) for c in below)
            )
            used_q = self._sum(
                (-tree.susceptance[j], V, j), *((1, Q, c) for c in below), *((tree.x[c], L, c) for c in below)
            )
            model.active_balance[name] = model.p[name] + size - used_p == float(tree.p_demand[j])
            model.reactive_balance[name] = model.q[name] + tree.kvar_per_kw * size + held - used_q == float(
                tree.q_demand[j]
            )

    def _add_voltage_drop(self) -> None:
        model, tree = self.model, self._tree
        model.voltage_drop = pyo.Constraint(model.links)
        for j in self._links:
            r, x = tree.r[j], tree.x[j]
            drop = self._sum((2 * r, P, j), (2 * x, Q, j), (r * r + x * x, L, j))
            model.voltage_drop[self._names[j]] = self._variable(V, tree.parent[j]) - self._variable(V, j) - drop == 0

    def _add_units_below(self) -> None:
        """A link with no unit below it carries at least the demand there. Saying so tightens the relaxation."""
        model, tree = self.model, self._tree
        model.fed_from_below = pyo.Var(model.links, bounds=(0, 1))
        model.needs_unit_below = pyo.Constraint(model.links)
        for j in self._links:
            name = self._names[j]
            units = sum(model.fed_from_below[self._names[c]] for c in self._children[j])
            model.needs_unit_below[name] = model.fed_from_below[name] <= units + (
                model.build[name] if name in model.sites else 0
            )
        self._least_flow = {}
        for row, demand, admittance in ((P, tree.p_demand, tree.conductance), (Q, tree.q_demand, -tree.susceptance)):
            least = demand + np.minimum(admittance * tree.v_low, admittance * tree.v_high)
            if row == Q:
                least[self._feeder.grid.kind[self._feeder.bus] == PV] = least[tree.parent[tree.x < 0]] = -np.inf
            self._least_flow[row] = sum_below(tree.parent, least)

    def _add_objective(self) -> None:
        tree, kva = self._tree, self.problem.layout.base_kva
        series = [(kva * tree.r[j], L, j) for j in self._links]
        iron = [(kva * conductance, V, j) for j, conductance in enumerate(tree.iron)]
        model, objective = self.model, self.problem.objective
        model.loss_kw = pyo.Expression(expr=self._sum(*series, *iron))
        by_size = objective.per_size_kw * pyo.quicksum(model.size_kw.values())
        self.objective = model.objective = pyo.Objective(
            expr=objective.per_loss_kw * model.loss_kw + by_size + objective.constant
        )

    def _add_first_tangents(self) -> None:
        self.model.tangents, self.model.ratings = pyo.ConstraintList(), pyo.ConstraintList()
        state = self._state_of(self.problem.nominal)
        for j in self._links:
            for row in (P, Q):
                moves = row == P or self._tree.kvar_per_kw or self._feeder.holds_voltage
                for factor in FIRST_TANGENTS if moves else (1.0, 0.95, 0.9, 0.85):
                    self._add_tangent(row, j, factor * state[row, j] / state[V, j])
        for rating, end in enumerate(self._tree.rated_end):
            for direction in FIRST_DIRECTIONS:
                self._add_rating_tangent(rating, direction, state[V, end])

    def _add_tangent(self, row: int, j: int, ratio: float) -> bool:
        """flow^2 / v >= 2 ratio flow - ratio^2 v, lifted by what it must fall short with no unit below."""
        ratio = float(f"{ratio:.6g}")
        if ratio**2 < SMALLEST_COEFFICIENT or (row, j, ratio) in self._tangents:
            return False
        self._tangents.add((row, j, ratio))
        model, tree, name = self.model, self._tree, self._names[j]
        short = max(self._least_flow[row][j] - max(ratio * tree.v_low[j], ratio * tree.v_high[j]), 0.0)
        lift = float(short**2 / tree.v_high[j])
        floor = self._sum((2 * ratio, row, j), (-(ratio**2), V, j))
        if lift >= SMALLEST_COEFFICIENT:
            floor += lift * (1 - model.fed_from_below[name])
        model.tangents.add((model.current_of_p if row == P else model.current_of_q)[name] >= floor)
        return True

    def _add_rating_tangent(self, rating: int, direction: complex, v: float) -> None:
        tree = self._tree
        link, end = tree.rated_link[rating], tree.rated_end[rating]
        series, shunt = tree.rated_share[rating] / direction, (tree.rated_shunt[rating] / direction).real
        by_current = (series * complex(tree.r[link], tree.x[link])).real if end != link else 0.0
        by_v, allowed = (0.5 / v**0.5, 0.5 * v**0.5) if tree.rated_in_amperes[rating] else (0.0, 1.0)
        flow = self._sum((series.real, P, link), (-series.imag, Q, link), (by_current, L, link), (shunt - by_v, V, end))
        if not isinstance(flow, int):
            self.model.ratings.add(flow <= float(allowed))

    def _state_of(self, snapshot: TimeSeries) -> Floats:
        assert isinstance(snapshot.operating_point, BalancedPoint)
        solution = snapshot.operating_point.solution
        feeder, state = self._feeder, np.zeros((4, len(self._names)))
        voltage = solution.voltage[feeder.bus] / feeder.turns
        drawn = feeder.shunt * voltage - (solution.injection[feeder.bus] / voltage).conj()
        current = sum_below(feeder.parent, drawn)
        power = voltage * current.conj()
        state[P], state[Q], state[L], state[V] = (power.real, power.imag, np.abs(current) ** 2, np.abs(voltage) ** 2)
        return state

    def touch(self, snapshot: TimeSeries) -> None:
        """Add the tangents at an AC solution, which make the model exact there."""
        state = self._state_of(snapshot)
        for j in self._links:
            for row in (P, Q):
                self._add_tangent(row, j, state[row, j] / state[V, j])
        self._cut_ratings(state, 1 - 1e-3)

    def cut_off_solution(self, tolerance_kw: float) -> bool:
        """Add tangents where the model's own solution lies outside a cone, and say whether it does anywhere."""
        state, added = np.zeros((4, len(self._names))), False
        state[V] = [self.model.v_squared[name].value for name in self._names]
        for j in self._links:
            name, cost = (self._names[j], self.problem.layout.base_kva * np.hypot(self._tree.r[j], self._tree.x[j]))
            for row, current in ((P, self.model.current_of_p), (Q, self.model.current_of_q)):
                state[row, j] = self._variable(row, j).value
                state[L, j] += current[name].value or 0.0
                if cost * (state[row, j] ** 2 / state[V, j] - (current[name].value or 0.0)) > tolerance_kw / len(
                    self._links
                ):
                    added |= self._add_tangent(row, j, state[row, j] / state[V, j])
        return self._cut_ratings(state, 1 + 1e-8) or added

    def _cut_ratings(self, state: Floats, threshold: float) -> bool:
        tree = self._tree
        link, end = tree.rated_link, tree.rated_end
        series = state[P, link] + 1j * state[Q, link] + (end != link) * (tree.r + 1j * tree.x)[link] * state[L, link]
        flow = tree.rated_share * series + tree.rated_shunt * state[V, end]
        past = np.flatnonzero(np.abs(flow) > threshold * np.where(tree.rated_in_amperes, state[V, end] ** 0.5, 1))
        for rating in past:
            self._add_rating_tangent(int(rating), flow[rating] / abs(flow[rating]), state[V, end[rating]])
        return len(past) > 0

    def chosen(self) -> tuple[list[int], list[float]]:
        """The sites and per-unit sizes of the solution that is loaded."""
        problem, model = self.problem, self.model
        names = [name for name in model.sites if (model.build[name].value or 0) > 0.5]
        sizes = np.clip([model.size_kw[name].value / problem.layout.base_kva for name in names], 0, problem.max_size)
        if problem.step:
            sizes = np.rint(sizes / problem.step) * problem.step
        elif sizes.sum() > problem.max_total:
            sizes *= problem.max_total / sizes.sum()
        return [problem.layout.index[name] for name in names], sizes.tolist()

    def sizes_kw(self, plan: Plan) -> dict[str, float]:
        """The size at every candidate bus."""
        grid = self.problem.layout
        built = {grid.buses[site]: size * grid.base_kva for _, site, size in plan.devices}
        return {name: built.get(name, 0.0) for name in self.model.sites}
