"""Whether a technology would be built without end, because trading with the grid alone repays it."""

from dataclasses import replace

import numpy as np

from planner.studies.invest.problem.definition import Problem, Technology
from planner.studies.invest.problem.portfolio import Portfolio, rough_source_range


def pays_without_limit(problem: Problem, technology: Technology) -> bool:
    """Only the losses and the voltage would then stop it, at a size that means nothing."""
    site = next((site for site in problem.sites_of(technology) if site.is_open_ended), None)
    is_limited_by_budget = problem.budget is not None and technology.capital_per_kw > 0
    if site is None or technology.is_capacitor or is_limited_by_budget or problem.export_limit_kw is not None:
        return False
    layout, limits = problem.model.layout, problem.model.limits
    if limits.is_rated[layout.is_source[layout.start] | layout.is_source[layout.end]].all():
        return False
    yearly_cost = technology.capital_per_kw * problem.recovery_factor(technology) + technology.upkeep_per_kw
    margin = np.maximum(problem.export_price - technology.fuel_per_kwh, 0) * problem.availability(technology)
    if not technology.is_storage:
        return bool(problem.periods.hours @ margin > yearly_cost)
    if problem.periods.hours @ np.maximum(margin, -problem.import_price) <= yearly_cost:
        return False

    # One kW of storage, alone on the grid: it buys all that it charges and sells all that it discharges.
    unit = site._replace(technology=replace(technology, min_size_kw=0.0), max_size_kw=1.0, fixed_capital=0.0)
    portfolio = Portfolio(problem, [unit], rough_source_range(problem, [unit]))
    portfolio.meter_the_source()
    for grid, own in ((portfolio.imports, portfolio.charge), (portfolio.exports, portfolio.output)):
        portfolio.programme.constrain("trade", [(1, grid), (-1, own)], low=0, high=0)
    return portfolio.programme.solve().objective < -1e-6
