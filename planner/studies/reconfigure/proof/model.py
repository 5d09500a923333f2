"""The Pyomo model: the shared branch-flow block with switchable links, the units, and the limit on switchings."""

from collections import Counter
from typing import Any

import numpy as np
import pyomo.environ as pyo

from planner.operation.plans import Plan
from planner.optimisation.branch_flow.equations import Injection
from planner.optimisation.branch_flow.switches import Link, SwitchedFlow
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.definition import Configuration, Problem
from planner.studies.reconfigure.problem.links import Links


class SwitchingModel:
    """Users work with `model.closed[branch]`, `model.loss_kw` and, with units, `model.build` and `model.size_kw`.

    A long profile enters by its clusters' means and its extremes, which relaxes it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        links, placement = problem.links, problem.placement
        self.model: Any = pyo.ConcreteModel("reconfiguration")
        self._periods = placement.horizon.searched
        self._names = _unique_names(links)
        self._units = place.UnitVariables(self.model, placement) if problem.has_units else None
        is_in_tree = links.nearest_tree()
        model_links = [
            Link(name, np.flatnonzero(links.link_of_branch == link), bool(is_switchable), not is_in_tree[link])
            for link, (name, is_switchable) in enumerate(zip(self._names, links.graph.is_switchable, strict=True))
        ]
        most_size = placement.max_total * self._periods.output.max() if problem.has_units else 0.0
        most_injected = complex(placement.technology.rated_power(most_size))
        demand = problem.demand(self._periods)
        self._flow = SwitchedFlow(self.model, links.grid, model_links, demand, self._injection, most_injected)
        self._add_switching_limit()
        self._add_objective()

    def cut_off_solution(self, tolerance_kw: float) -> bool:
        return self._flow.tangents.cut_off_solution(tolerance_kw)

    def chosen(self) -> Configuration:
        """The solution that is loaded."""
        model = self.model
        closed = np.array([name not in model.switches or model.closed[name].value > 0.5 for name in self._names])
        plan = Plan() if self._units is None else self.problem.placement.plan(*self._units.chosen())
        return Configuration.of(closed, plan)

    def integer_values(self, configuration: Configuration) -> list[tuple[Any, int]]:
        """The binary variables, each with its value in this configuration."""
        model = self.model
        statuses = zip(self._names, configuration.closed(self.problem.links), strict=True)
        values = [(model.closed[name], int(is_closed)) for name, is_closed in statuses if name in model.switches]
        if self._units is not None:
            sizes_kw = self._units.sizes_kw(configuration.plan)
            values += [(model.build[bus], int(size_kw > 0)) for bus, size_kw in sizes_kw.items()]
        return values

    def _injection(self, period: int, bus: str) -> Injection:
        if self._units is None or bus not in self.model.sites:
            return Injection()
        output = float(self._periods.output[period])
        if output < 1e-6:  # the solver would drop so small a coefficient
            return Injection()
        p_kw = output * self.model.size_kw[bus]
        return Injection(p_kw, float(self.problem.placement.technology.kvar_per_kw) * p_kw)

    def _add_switching_limit(self) -> None:
        model = self.model
        statuses = zip(self._names, self.problem.links.graph.is_closed, strict=True)
        changes = [
            1 - model.closed[name] if was_closed else model.closed[name]
            for name, was_closed in statuses
            if name in model.switches
        ]
        model.switchings = pyo.Expression(expr=sum(changes))
        if self.problem.max_switchings is not None and changes:
            model.switching_limit = pyo.Constraint(expr=model.switchings <= self.problem.max_switchings)

    def _add_objective(self) -> None:
        model = self.model
        objective = self.problem.placement.objective
        shares = enumerate(self._periods.shares.tolist())
        model.loss_kw = pyo.Expression(expr=sum(share * self._flow.loss_kw(row) for row, share in shares if share))
        cost = objective.per_loss_kw * model.loss_kw + objective.constant
        if self._units is not None:
            cost += objective.per_size_kw * pyo.quicksum(model.size_kw.values())
        model.objective = pyo.Objective(expr=cost)
        self.objective = model.objective


def _unique_names(links: Links) -> list[str]:
    """A second link of the same name is marked #2, and so on."""
    seen: Counter[str] = Counter()
    names = []
    for name in links.names:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return names
