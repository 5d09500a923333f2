"""The Pyomo model of a placement on a meshed network. The loss lies above cuts that are linear in the sizes."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.flow.balanced import NEGATIVE_RESISTANCE
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries
from planner.optimisation.branch_flow.equations import SMALLEST_COEFFICIENT
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import LOSS
from planner.studies.place.proof.exact.nodes import SizeRanges
from planner.studies.place.proof.nodal.boxes import Box
from planner.studies.place.proof.nodal.cuts import Cut, Cutter
from planner.studies.place.proof.unit_model import UnitModel

# The model starts with a cut for each of so many sets of the most sensitive sites, or fewer on a large network.
FIRST_CUTS = 450
FIRST_COEFFICIENTS = 50_000
FIRST_CUTS_SHARE = 0.25  # of the time
# As a share of the usual loss.
TOLERANCE = 1e-7


class CutModel(UnitModel):
    def __init__(self, problem: Problem, clock: Clock) -> None:
        super().__init__(problem)
        self._clock = clock
        self._base_kva = problem.layout.base_kva
        self._site_of = {bus: site for site, bus in enumerate(problem.candidates.tolist())}
        self._sizes_kw = [self.model.size_kw[problem.layout.buses[bus]] for bus in problem.candidates]
        # Users may limit the loss, so it needs cuts even if the objective leaves it out.
        self._cutter = Cutter(problem if problem.objective.per_loss_kw else replace(problem, objective=LOSS))
        system = self._cutter.system
        self._loss_weight = problem.objective.per_loss_kw / self._cutter.cost_unit or 1.0
        if NEGATIVE_RESISTANCE in problem.model.traits:
            least_of_loss = self._cutter.least_cost - min(system.size_price, 0.0) * system.max_total
            self.least_loss_kw = least_of_loss / self._loss_weight * self._base_kva
        self._tolerance = TOLERANCE * problem.loss_scale * self._loss_weight
        # The cut of a plan that breaks a limit need go no higher than this to exclude it.
        self._ceiling = self._cutter.most_cost
        self._sized: set[tuple[int, ...]] = set()
        self.model.cut_loss_kw = pyo.Var(
            bounds=(self.least_loss_kw, self._ceiling / self._loss_weight * self._base_kva)
        )
        self.model.cuts = pyo.ConstraintList()
        self._add_objective(self.model.cut_loss_kw)
        self._add_first_cuts(clock.share(FIRST_CUTS_SHARE))

    def add_tangents_at(self, plan: Plan, snapshot: TimeSeries) -> None:
        self._add(self._cut_in(self._only(plan)))

    def cut_off_solution(self, tolerance_kw: float) -> bool:
        """One cut is exact at the solution's sizes, and one at the best sizes for its sites."""
        system = self._cutter.system
        point = self._only(self.problem.plan(*self.units.chosen()))
        cuts = [self._cut_in(point)]
        if tuple(point.sites) not in self._sized:
            self._sized.add(tuple(point.sites))
            cuts.append(self._cut_in(self._cutter.any_sizes_at(point.sites)))
        loss = self.model.cut_loss_kw.value / self._base_kva
        cost = self._loss_weight * loss + system.size_price * point.low.sum()
        for cut in cuts:
            self._add(cut)
        highest = max(cut.least_in(point, system.max_total) for cut in cuts)
        return highest > cost + max(self._loss_weight * tolerance_kw / self._base_kva, 10 * self._tolerance)

    def _only(self, plan: Plan) -> SizeRanges:
        sizes = np.array(plan.sizes, dtype=float)
        return SizeRanges(np.array([self._site_of[bus] for bus in plan.sites], dtype=np.int64), sizes, sizes)

    def _add_first_cuts(self, clock: Clock) -> None:
        self._cutter.find_safe_multipliers(self._tolerance, clock)
        site_count = len(self.problem.candidates)
        most_cuts = max(min(FIRST_CUTS, FIRST_COEFFICIENTS // site_count), 1)
        while math.comb(site_count, self.problem.count) > most_cuts:
            site_count -= 1
        for sites in combinations(range(site_count), self.problem.count):
            sized = self._cutter.size(self._cutter.any_sizes_at(np.array(sites)), self._ceiling)
            self._add(Cut(sized.constant, sized.slopes))
            if clock.expired:
                return

    def _cut_in(self, ranges: SizeRanges) -> Cut:
        """The one whose least value in these ranges is the highest."""
        sized = self._cutter.size(ranges, self._ceiling)
        relaxation = self._cutter.relaxation
        if relaxation is not None and sized.bound < min(sized.cost - self._tolerance, self._ceiling):
            relaxed = relaxation.least_cost(Box(ranges), self._ceiling, self._tolerance, self._clock)
            if relaxed.bound > sized.bound:
                return Cut(relaxed.constant, relaxed.slopes)
        return Cut(sized.constant, sized.slopes)

    def _add(self, cut: Cut) -> None:
        """Solvers drop tiny coefficients, so the worst that those could do goes into the constant."""
        system = self._cutter.system
        slopes = (cut.slopes - system.size_price) / self._loss_weight
        if not np.isfinite([cut.constant, *slopes]).all():
            return
        scale = max(np.abs(slopes).max(), 1.0)
        if 1 / scale <= SMALLEST_COEFFICIENT:
            return
        is_kept = np.abs(slopes) / scale > SMALLEST_COEFFICIENT
        constant = cut.constant / self._loss_weight + slopes[~is_kept].min(initial=0.0) * system.max_total
        terms = (float(slopes[site] / scale) * self._sizes_kw[site] for site in np.flatnonzero(is_kept))
        loss_kw: Any = self.model.cut_loss_kw / scale
        self.model.cuts.add(loss_kw - pyo.quicksum(terms) >= float(constant * self._base_kva / scale))
