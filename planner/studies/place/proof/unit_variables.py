"""The sites and the sizes of new units, as the variables and constraints of a Pyomo model."""

from typing import Any, NamedTuple

import numpy as np

from planner.operation.plans import Plan
from planner.studies.place.problem.definition import Problem


class ChosenUnits(NamedTuple):
    """Sizes are per unit."""

    sites: list[int]
    sizes: list[float]


class UnitVariables:
    """Adds `build[bus]` and `size_kw[bus]` to the model, for each of its `sites`."""

    def __init__(self, model: Any, problem: Problem) -> None:
        self.model = model
        self.problem = problem
        self._add_units()

    def chosen(self) -> ChosenUnits:
        """The units of the solution that is loaded."""
        problem = self.problem
        model = self.model
        names = [name for name in model.sites if (model.build[name].value or 0) > 0.5]
        sizes = np.clip([model.size_kw[name].value / problem.layout.base_kva for name in names], 0, problem.max_size)
        if problem.step:
            sizes = np.rint(sizes / problem.step) * problem.step
        elif sizes.sum() > problem.max_total:
            sizes *= problem.max_total / sizes.sum()
        return ChosenUnits([problem.layout.index[name] for name in names], sizes.tolist())

    def sizes_kw(self, plan: Plan) -> dict[str, float]:
        """The size at every candidate bus."""
        layout = self.problem.layout
        built = {layout.buses[site]: size * layout.base_kva for site, size in zip(plan.sites, plan.sizes, strict=True)}
        return {name: built.get(name, 0.0) for name in self.model.sites}

    def _add_units(self) -> None:
        import pyomo.environ as pyo  # slow to import, and other studies import this module without needing it

        model = self.model
        problem = self.problem
        base_kva = problem.layout.base_kva
        max_size_kw = problem.max_size * base_kva
        model.sites = pyo.Set(initialize=[problem.layout.buses[bus] for bus in sorted(problem.candidates)])
        model.build = pyo.Var(model.sites, domain=pyo.Binary)
        model.size_kw = pyo.Var(model.sites, bounds=(0, max_size_kw))
        model.unit_limit = pyo.Constraint(expr=pyo.quicksum(model.build.values()) <= problem.count)
        model.total_limit = pyo.Constraint(expr=pyo.quicksum(model.size_kw.values()) <= problem.max_total * base_kva)
        model.size_needs_site = pyo.Constraint(model.sites)
        for bus in model.sites:
            model.size_needs_site[bus] = model.size_kw[bus] <= max_size_kw * model.build[bus]
        if problem.step:
            model.steps = pyo.Var(model.sites, domain=pyo.Integers, bounds=(0, round(problem.max_size / problem.step)))
            model.whole_steps = pyo.Constraint(model.sites)
            for bus in model.sites:
                model.whole_steps[bus] = model.size_kw[bus] == problem.step * base_kva * model.steps[bus]
