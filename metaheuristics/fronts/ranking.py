"""Dominance and crowding among rows of objectives, all to be minimised."""

import numpy as np
from numpy.typing import NDArray

from metaheuristics.search import Floats

Indices = NDArray[np.intp]


def non_dominated(values: Floats) -> Indices:
    """Of equal rows, only the first."""
    from moocore import is_nondominated

    return np.flatnonzero(is_nondominated(values)) if len(values) else np.zeros(0, dtype=int)


def crowding(values: Floats) -> Floats:
    """Deb's crowding distance, which is infinite at the extremes."""
    distance = np.zeros(len(values))
    for column in values.T:
        order = column.argsort(kind="stable")
        ordered = column[order]
        distance[order[1:-1]] += (ordered[2:] - ordered[:-2]) / (ordered[-1] - ordered[0] or 1.0)
        distance[order[[0, -1]]] = np.inf
    return distance


def thinned(values: Floats, count: int) -> Indices:
    """The rows that are left once the most crowded have gone: one at a time, or in batches while far too many."""
    kept = np.arange(len(values))
    while (excess := len(kept) - count) > 0:
        # A batch never takes two neighbours, which could open a hole.
        kept = kept[values[kept, 0].argsort(kind="stable")]
        order = crowding(values[kept]).argsort(kind="stable")
        kept = np.delete(kept, order[order % 2 == order[0] % 2][: max(excess // 8, 1)])
    return kept


def best_first(values: Floats, violation: Floats) -> Indices:
    """By violation, then by non-dominated rank, then by crowding."""
    from moocore import pareto_rank

    feasible, rank, distance = np.flatnonzero(violation == 0), np.zeros(len(values)), np.zeros(len(values))
    rank[feasible] = pareto_rank(values[feasible]) if len(feasible) else 0
    for level in np.unique(rank[feasible]):
        members = feasible[rank[feasible] == level]
        distance[members] = crowding(values[members])
    return np.lexsort((-distance, rank, violation))
