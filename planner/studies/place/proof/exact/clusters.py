"""Branch and bound on the means of clusters of periods, which by Jensen's inequality bounds the whole profile.

The identity is linear in the demand and the output, and its last terms are convex. So with one set of ratios for a
cluster, it can be averaged over that cluster's periods. The intervals are found to hold in each of them.
"""

import heapq

import numpy as np

from networks.arrays import Floats, Indices
from networks.flow.feeder import Feeder
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.exact.periods import Loading, Summed
from planner.studies.place.proof.exact.profile_branching import ProfileBranchAndBound


class ClusterBranchAndBound(ProfileBranchAndBound):
    """Its bound holds for the profile. Its plans' losses are those of the means, and their limits need checking."""

    def __init__(
        self, problem: Problem, feeder: Feeder, gap: float, clock: Clock, idle: Summed | None, cluster_count: int
    ) -> None:
        super().__init__(problem, feeder, gap, clock, idle)
        producing = self._all_periods
        part_sizes = np.hypot(producing.p_parts, producing.q_parts).sum(axis=1)
        usual_total = min(problem.max_total, float(np.abs(problem.layout.load).sum()))
        points = np.column_stack([producing.weights * part_sizes, producing.output * usual_total])
        clusters = split_into_clusters(points, producing.shares, cluster_count)
        distinct = problem.horizon.distinct
        extremes = distinct.only(np.flatnonzero(distinct.output > 0)).extremes()
        self._all_periods = _means(producing, clusters, extremes)

    def start_from(self, plan: Plan) -> None:
        if plan.sites:
            self._explore(np.sort(self._feeder.position[list(plan.sites)]))

    def _is_ruled_out(self, sites: Indices, low: Floats, high: Floats) -> bool:
        """That test takes a period for a real one."""
        return False


def split_into_clusters(points: Floats, shares: Floats, count: int) -> list[Indices]:
    """The cluster that scatters most is halved across its widest axis, until there are `count` or none scatters."""

    def entry(rows: Indices) -> tuple[float, int, Indices, Floats]:
        deviations = points[rows] - points[rows].mean(axis=0)
        scatter = shares[rows] @ deviations**2
        return -float(scatter.sum()), int(rows[0]), rows, deviations[:, scatter.argmax()]

    queue = [entry(np.arange(len(points)))]
    while len(queue) < count:
        _, _, rows, along_axis = queue[0]
        is_above = along_axis > 0
        if is_above.all() or not is_above.any():
            break
        heapq.heapreplace(queue, entry(rows[is_above]))
        heapq.heappush(queue, entry(rows[~is_above]))
    return sorted((rows for _, _, rows, _ in queue), key=lambda rows: rows[0])


def _means(loading: Loading, clusters: list[Indices], extremes: Indices) -> Loading:
    """The extreme periods follow the clusters. They carry no hours, and count only for the limits."""
    shares = [loading.shares[rows].sum() for rows in clusters] + [0.0] * len(extremes)
    groups = [*clusters, *extremes[:, None]]

    def mean_of(values: Floats, rows: Indices) -> Floats:
        hours = loading.shares[rows]
        return np.average(values[rows], axis=0, weights=hours if hours.any() else None)

    weights = np.array([mean_of(loading.weights, rows) for rows in groups])
    spreads = [np.abs(loading.weights[rows] - mean).max(axis=0) for rows, mean in zip(groups, weights, strict=True)]
    return loading._replace(
        weights=weights,
        output=np.array([mean_of(loading.output, rows) for rows in groups]),
        shares=np.array(shares),
        weight_spreads=np.array(spreads),
        output_ranges=np.array([(loading.output[rows].min(), loading.output[rows].max()) for rows in groups]),
    )
