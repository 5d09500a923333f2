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
        span = ordered[-1] - ordered[0]
        if span != 0:
            distance[order[1:-1]] += (ordered[2:] - ordered[:-2]) / span
        distance[order[[0, -1]]] = np.inf
    return distance


def thinned(values: Floats, count: int) -> Indices:
    """The rows that are left once the most crowded have gone: one at a time, or in batches while far too many."""
    kept = np.arange(len(values))
    while len(kept) > count:
        batch_size = max((len(kept) - count) // 8, 1)
        kept = kept[values[kept, 0].argsort(kind="stable")]
        most_crowded_first = crowding(values[kept]).argsort(kind="stable")
        # A batch never takes two neighbours, which could open a hole.
        is_apart = most_crowded_first % 2 == most_crowded_first[0] % 2
        kept = np.delete(kept, most_crowded_first[is_apart][:batch_size])
    return kept


def best_first(values: Floats, violation: Floats) -> Indices:
    """By violation, then by non-dominated rank, then by crowding."""
    from moocore import pareto_rank

    feasible = np.flatnonzero(violation == 0)
    rank = np.zeros(len(values))
    distance = np.zeros(len(values))
    if len(feasible):
        rank[feasible] = pareto_rank(values[feasible])
    for level in np.unique(rank[feasible]):
        members = feasible[rank[feasible] == level]
        distance[members] = crowding(values[members])
    return np.lexsort((-distance, rank, violation))
