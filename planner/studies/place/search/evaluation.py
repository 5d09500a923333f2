"""Cost and limits of many plans at once, for the searches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from metaheuristics.search import Scores
from networks.arrays import Floats, Indices
from networks.batch import NO_CHANGE
from networks.model import Screened
from planner.operation.plans import Plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import LOSS, Figures


class Evaluated(NamedTuple):
    """One row for each plan. A margin is positive where its limit is broken; `violation` sums those.

    `cost` includes the largest of `peaks`, which are the branches' weighted stability indices.
    """

    cost: Floats
    violation: Floats
    margins: Floats
    peaks: Floats

    @property
    def scores(self) -> Scores:
        return Scores(self.cost, self.violation)


class PlanEvaluator:
    """Plan `p` has a unit of size `sizes[p, u]` at the bus `sites[p, u]`, for each unit `u`."""

    def __init__(self, problem: Problem) -> None:
        self._model = problem.model
        self._technology = problem.technology
        self._periods = problem.horizon.searched
        self._objective = problem.objective
        self._base_kva = problem.layout.base_kva

    def __call__(self, sites: Indices, sizes: Floats) -> Evaluated:
        objective = self._objective
        cost, violation, margins, peaks = self._screen(sites, sizes, with_stability=bool(objective.per_index))
        if objective != LOSS:
            cost = objective.per_loss_kw * cost + objective.per_size_kw * sizes.sum(axis=1)
            cost += objective.constant / self._base_kva
        if objective.per_index:
            peaks = peaks * (objective.per_index / self._base_kva)
            cost += peaks.max(axis=1)
        return Evaluated(cost, violation, margins, peaks)

    def figures(self, sites: Indices, sizes: Floats) -> tuple[Figures, Floats]:
        """What any objective is made from, and each plan's violation."""
        screened = self._screen(sites, sizes, with_stability=True)
        figures = Figures(
            loss_kw=screened.loss * self._base_kva,
            size_kw=sizes.sum(axis=1) * self._base_kva,
            stability_index=screened.stability.max(axis=1),
        )
        return figures, screened.violation

    def figures_of(self, plans: Sequence[Plan]) -> tuple[Figures, Floats]:
        shape = (len(plans), max(len(plan.devices) for plan in plans))
        sites, sizes = np.zeros(shape, dtype=np.int64), np.zeros(shape)
        for row, plan in enumerate(plans):
            sites[row, : len(plan.devices)] = plan.sites
            sizes[row, : len(plan.devices)] = plan.sizes
        return self.figures(sites, sizes)

    def _screen(self, sites: Indices, sizes: Floats, *, with_stability: bool) -> Screened:
        """The loss is the mean over the periods, and the rest are at their worst."""
        periods, plan_count = self._periods, len(sites)
        if periods.is_snapshot:  # the steps below would change nothing, and take a third of a small batch's time
            power = self._technology.rated_power(sizes)
            return self._model.screen(sites, power, NO_CHANGE, with_stability=with_stability)
        rows = np.tile(np.arange(len(periods)), plan_count)
        power = self._technology.injection(np.repeat(sizes, len(periods), axis=0), periods, rows)
        sites = np.repeat(sites, len(periods), axis=0)
        screened = self._model.screen(sites, power, periods.change(rows), with_stability=with_stability)

        def worst(values: Floats) -> Floats:
            return values.reshape(plan_count, len(periods), *values.shape[1:]).max(axis=1)

        mean_loss = screened.loss.reshape(plan_count, -1) @ periods.shares
        return Screened(mean_loss, worst(screened.violation), worst(screened.margins), worst(screened.stability))
