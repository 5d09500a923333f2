"""From the Pyomo model through the stages to a checked schedule with its marginal prices."""

import math

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.solvers.sparse import PyomoArrays, SparseSolver
from planner.studies.commit.checker import check_schedule
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.exact.refinement import LINEAR_SHARE_OF_GAP, REDISPATCH_SECONDS
from planner.studies.commit.problem import Problem, Schedule
from planner.studies.commit.staged.stages import StagedSearch


def solve_in_stages(
    formulation: CommitmentFormulation, gap: float, clock: Clock, first_guess: Schedule | None
) -> Answer[Schedule]:
    """Raises OutOfTime if the clock expires before the solver has the model."""
    arrays = PyomoArrays(formulation.model, formulation.objective, clock)
    guessed_on = None
    if first_guess is not None:
        guessed_on = np.array([first_guess.on[group.members].sum(axis=0) for group in formulation.groups], dtype=float)
    search = StagedSearch(formulation, arrays, LINEAR_SHARE_OF_GAP * gap)
    search.run(clock, guessed_on)

    plan = first_guess
    if search.best.values is not None:
        found = _priced_schedule(formulation, arrays, search.best.values, clock.with_overtime(REDISPATCH_SECONDS))
        plan = _better(formulation.problem, found, first_guess)
    return Answer(plan=plan, bound=search.bound, history=search.history, work_name="rounds")


def _priced_schedule(formulation: CommitmentFormulation, arrays: PyomoArrays, values: Floats, clock: Clock) -> Schedule:
    """The best dispatch of this commitment, with its prices. If the time runs out, it is as it was found."""
    integers = np.flatnonzero(arrays.model.is_whole)
    solver = SparseSolver(arrays.model.holding(integers, values[integers].round()).relaxed(), {})
    dispatched = solver.solve(clock)
    if dispatched.values is None:
        arrays.load(values)
        return formulation.schedule()
    arrays.load(dispatched.values)
    return formulation.schedule(solver.duals()[arrays.places(formulation.priced_rows)])


def _better(problem: Problem, found: Schedule, first_guess: Schedule | None) -> Schedule:
    """The guess passed the checker. It wins only by more than rounding, since it has no prices."""
    if first_guess is None:
        return found
    checked = check_schedule(problem, found)
    guessed_cost = check_schedule(problem, first_guess).cost
    if checked.violations or (guessed_cost < checked.cost and not math.isclose(guessed_cost, checked.cost)):
        return first_guess
    return found
