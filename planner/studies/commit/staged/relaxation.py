"""The linear relaxation of the commitment model, tightened by cuts, and what it costs to depart from it."""

import math
from dataclasses import replace

import numpy as np

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.optimisation.solvers.sparse import PyomoArrays, Rows, SparseModel, SparseSolver, stacked
from planner.studies.commit.exact.model import CommitmentFormulation
from planner.studies.commit.staged.cuts import WHOLE_TOLERANCE, violated_cuts
from planner.studies.commit.staged.knapsacks import Hour, hour_as_knapsacks

# Devex pricing, which has no weights to work out again each time that the model changes.
OPTIONS = {"simplex_dual_edge_weight_strategy": 1}
# The work of the penalties grows with the square of the hours.
MOST_HOURS_WITH_PENALTIES = 200


class Relaxation:
    """`values` is None until it is solved. `bound` holds for every schedule, and is infinite if there is none."""

    def __init__(self, formulation: CommitmentFormulation, arrays: PyomoArrays) -> None:
        self.values: Floats | None = None
        self.bound = -math.inf
        # By group and hour.
        self.on_columns = np.array([arrays.places(group.on) for group in formulation.groups])
        self._formulation = formulation
        self._arrays = arrays
        self._solver = SparseSolver(arrays.model.relaxed(), OPTIONS)
        # The rows that the solution was found with, and their duals.
        self._rows = arrays.model.rows
        self._duals = np.zeros(len(self._rows))
        self._hours: dict[int, Hour] = {}
        self._penalties: Floats | None = None
        self._is_stopped = False

    def solve(self, clock: Clock) -> bool:
        """Say whether it was solved. If not, the last solution stays, and no more cuts are added."""
        solution = self._solver.solve(clock)
        # A solve that starts from an earlier solution can end in numerical trouble, so only the first proves this.
        if solution.bound == math.inf and self.values is None:
            self.bound = math.inf
        if solution.values is None:
            self._is_stopped = True
            return False
        self.values = solution.values
        self.bound = solution.bound
        self._duals = self._solver.duals()
        self._penalties = None
        return True

    def add_cuts(self, clock: Clock) -> bool:
        """One round of them. Say whether there were any, and the relaxation was solved with them."""
        if self.values is None or self._is_stopped:
            return False
        cuts: list[Rows] = []
        for t in range(self._formulation.problem.hours):
            if clock.expired:
                return False
            if t not in self._hours:
                self._hours[t] = hour_as_knapsacks(self._formulation, self._arrays, t)
            cuts += violated_cuts(self._hours[t], self.values)
        if not cuts:
            return False
        new_rows = stacked(cuts)
        self._solver.add_rows(new_rows)
        if not self.solve(clock):
            return False
        self._rows = stacked([self._rows, new_rows])
        return True

    def tightened_model(self) -> SparseModel:
        """The mixed-integer model, with the cuts that hold the bound up."""
        is_kept = self._duals != 0
        is_kept[: len(self._arrays.model.rows)] = True
        return replace(self._arrays.model, rows=self._rows.only(is_kept))

    def penalties(self, clock: Clock) -> Floats:
        """By group and hour, how much more than `bound` a schedule must cost if its number of units on differs.

        With demand, reserve and the cuts priced at their duals, the groups are independent and their least costs add
        up to the bound. So the rise in one group's least cost adds to it. That is a reduced cost, but far larger than
        the simplex method's, since it includes the start and the hours that must follow. Those that the time
        leaves out are zero.
        """
        if self._penalties is not None:
            return self._penalties
        penalties = self._work_out_penalties(clock)
        if not clock.expired:
            self._penalties = penalties
        return penalties

    def _work_out_penalties(self, clock: Clock) -> Floats:
        penalties = np.zeros(self.on_columns.shape)
        if self._formulation.problem.hours > MOST_HOURS_WITH_PENALTIES:
            return penalties
        model = self._arrays.model
        rows_by_group = [self._arrays.places(group.constraints) for group in self._formulation.groups]
        prices = self._duals.copy()
        prices[np.concatenate(rows_by_group)] = 0.0
        priced = replace(model.relaxed(), costs=model.costs - prices @ self._rows.matrix)
        for group, rows in enumerate(rows_by_group):
            if clock.expired:
                break
            penalties[group] = self._group_penalties(priced, rows, self.on_columns[group])
        return penalties

    def _group_penalties(self, priced: SparseModel, rows: Indices, on_columns: Indices) -> Floats:
        """They are zero where some of the group's units are on and some are off, or a unit is partly on."""
        assert self.values is not None
        columns = np.unique(priced.rows.matrix[rows].indices)
        solver = SparseSolver(priced.part(rows, columns), OPTIONS | {"presolve": "off"})
        least_cost = priced.costs[columns] @ self.values[columns]
        penalties = np.zeros(len(on_columns))
        for t, column in enumerate(on_columns):
            low = priced.low[column]
            high = priced.high[column]
            place = int(np.searchsorted(columns, column))
            if low == high:
                continue
            if self.values[column] < low + WHOLE_TOLERANCE:
                solver.set_bounds(place, low + 1, high)
            elif self.values[column] > high - WHOLE_TOLERANCE:
                solver.set_bounds(place, low, high - 1)
            else:
                continue
            cost_if_changed = solver.least_objective()
            if math.isfinite(cost_if_changed):
                penalties[t] = max(cost_if_changed - least_cost, 0.0)
            solver.set_bounds(place, low, high)
        return penalties
