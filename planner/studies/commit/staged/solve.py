"""From the Pyomo model through the stages to a checked schedule with its marginal prices."""

import math

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.optimisation.answers import Answer
from planner.optimisation.solvers.sparse import PyomoArrays, SparseSolver
from planner.studies.commit.checker import Checked, check_schedule
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.exact.refinement import LINEAR_SHARE_OF_GAP
from planner.studies.commit.problem import Schedule
from planner.studies.commit.staged.stages import Guess, StagedSearch


def solve_in_stages(
    formulation: CommitmentFormulation, gap: float, clock: Clock, first_guess: Schedule | None
) -> Answer[Schedule]:
    """Any `first_guess` has passed the checker. Raises OutOfTime if the clock expires while the model is read."""
    arrays = PyomoArrays(formulation.model, formulation.objective, clock)
    guess = None
    if first_guess is not None:
        on = np.array([first_guess.on[group.members].sum(axis=0) for group in formulation.groups], dtype=float)
        guess = Guess(on, check_schedule(formulation.problem, first_guess).cost)
    search = StagedSearch(formulation, arrays, LINEAR_SHARE_OF_GAP * gap)
    search.run(clock, guess)

    answer = Answer(plan=first_guess, bound=search.bound, history=search.history, work_name="rounds")
    if search.best.values is not None:
        found = _priced_schedule(formulation, arrays, search.best.values, clock.with_overtime())
        if guess is None or _beats(guess, check_schedule(formulation.problem, found)):
            answer.plan = found
    return answer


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


def _beats(guess: Guess, found: Checked) -> bool:
    """The guess loses a tie, since it has no prices."""
    costs_no_more = found.cost < guess.cost or math.isclose(found.cost, guess.cost)
    return costs_no_more and not found.violations
