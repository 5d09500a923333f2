"""The units for one tree, by the methods of the placement study."""

from dataclasses import replace

from networks.arrays import Flags
from networks.errors import ConvergenceError
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.operation.time_series import solve_base_case
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.definition import Configuration, Problem


def prove_units(problem: Problem, closed: Flags, gap: float, clock: Clock) -> Answer[Plan]:
    """The best units on this tree, with a bound. It has neither if the tree has no flow without them."""
    placement = problem.placement_with(closed)
    horizon = placement.horizon
    try:
        base = solve_base_case(placement.model, horizon.periods)
        nominal = base if placement.is_snapshot else solve_base_case(placement.model, placement.nominal.periods)
    except ConvergenceError:
        return Answer()
    placement = replace(placement, horizon=replace(horizon, base=base), nominal=nominal)
    return place.solve(placement, SolveSettings(method="exact", gap=gap), clock.quietly())


def polish_units(problem: Problem, configuration: Configuration, clock: Clock) -> Configuration:
    """The same sites, sized by gradient."""
    if not configuration.plan.devices or clock.expired:
        return configuration
    placement = problem.placement_with(configuration.closed(problem.links))
    answer = place.with_sizes_polished(placement, Answer(plan=configuration.plan), clock.quietly())
    if placement.horizon.is_reduced and not clock.expired:
        answer = place.within_all_periods(placement, answer, clock)
    return configuration._replace(plan=answer.plan or configuration.plan)
