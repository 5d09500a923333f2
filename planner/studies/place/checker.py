"""The independent checker. It solves a plan again in every period, by means that no search or proof uses."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from networks.errors import ConvergenceError
from networks.model import Batch
from networks.periods import Periods
from planner.framework.results import Violation
from planner.operation.confirming import confirm
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries, solve_time_series
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import Figures

SIZE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Checked:
    """`series` is None if a flow has no solution. `figures` and `objective` are None unless the plan passes."""

    plan: Plan
    series: TimeSeries | None
    violations: list[Violation]
    figures: Figures | None = None
    objective: float | None = None

    @property
    def loss_kw(self) -> float | None:
        """The mean over the periods."""
        return None if self.figures is None else float(self.figures.loss_kw)


# A long profile takes seconds to check, and the plan that a method checks last is usually the one that it reports.
_LATEST: WeakKeyDictionary[Problem, Checked] = WeakKeyDictionary()


def check_plan(problem: Problem, plan: Plan, *, is_reported: bool = True) -> Checked:
    """A method that only chooses between plans gives `is_reported=False`, which spares any slow confirmation."""
    if problem.horizon.is_reduced and not problem.model.confirmed_by:
        latest = _LATEST.get(problem)
        if latest is None or latest.plan != plan:
            latest = _LATEST[problem] = _check(problem, plan, is_reported=is_reported)
        return latest
    return _check(problem, plan, is_reported=is_reported)


def _check(problem: Problem, plan: Plan, *, is_reported: bool) -> Checked:
    broken = broken_rules(problem, plan)
    try:
        batch = _injections(plan, problem.horizon.periods)
        series = solve_time_series(problem.model, batch, problem.model.check, with_stability=True)
        if is_reported and not series.violations:
            confirm(problem.model, plan, series)
    except ConvergenceError as error:
        return Checked(plan, None, [*broken, Violation("convergence", "the network", 0, 1, str(error))])
    broken += series.violations
    if broken:
        return Checked(plan, series, broken)
    figures = Figures(series.mean_kw("loss_kw"), sum(plan.sizes) * problem.layout.base_kva, series.stability_index)
    return Checked(plan, series, [], figures, float(problem.objective.of(figures)))


def broken_rules(problem: Problem, plan: Plan) -> list[Violation]:
    """The rules on what may be built, which need no power flow."""
    kva = problem.layout.base_kva
    found = []

    def at_most(limit: str, where: str, value: float, allowed: float, unit: str = "") -> None:
        tolerance = SIZE_TOLERANCE * kva if unit else SIZE_TOLERANCE
        if not value <= allowed + tolerance:
            message = f"{where} has {value:g}{unit} where {limit} allows {allowed:g}{unit}"
            found.append(Violation(limit, where, value, allowed, message))

    at_most("units", "the plan", len(plan.devices), problem.units)
    at_most("max_penetration", "the plan", sum(plan.sizes) * kva, problem.total_limit * kva, " kW")
    for _, site, size in plan.devices:
        where = f"bus {problem.layout.buses[site]}"
        at_most("sites", where, plan.sites.count(site), int(site in problem.candidates))
        at_most("max_size_kw", where, size * kva, problem.size_limit * kva, " kW")
        nearest = round(size / problem.step) * problem.step if problem.step else size
        if size < 0 or abs(size - nearest) > SIZE_TOLERANCE:
            message = f"{where} has {size * kva:g} kW, which is not a size that may be built"
            found.append(Violation("step_kw", where, size * kva, max(nearest, 0) * kva, message))
    return found


def _injections(plan: Plan, periods: Periods) -> Batch:
    """The checker's own reading of a plan, so that a fault in the methods' reading cannot hide."""
    sites = np.zeros((len(periods), len(plan.devices)), dtype=np.int64)
    power = np.zeros(sites.shape, dtype=complex)
    for column, (technology, bus, size) in enumerate(plan.devices):
        active = size * periods.outputs[technology.name]
        sites[:, column] = bus
        power[:, column] = active + 1j * technology.kvar_per_kw * active
    return Batch(periods, np.arange(len(periods)), sites, power)
