"""A plan from the relaxation, which spreads generation over every site, for where the sets are too many to try."""

import math
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, Indices
from planner.framework.clock import Clock
from planner.studies.place.proof.nodal.cuts import Cutter
from planner.studies.place.proof.nodal.sizing import Sized, size_sites

# The start has this many sites for each unit, and no more than so many beyond the units.
SITES_FOR_EACH_UNIT = 4
MOST_SPARE_SITES = 20
# A unit is tried at this many of the sites where generation would gain most.
STEEPEST_SITES = 60
SIGNIFICANT = 1e-9


class Gathered(NamedTuple):
    sites: Indices
    sizes: Floats


class _SizedSet(NamedTuple):
    sites: Indices
    sized: Sized


def gather_units(cutter: Cutter, spread_sizes: Floats, units: int, clock: Clock) -> Gathered:
    """Drop the site that is missed least until few enough are left, and then move one unit at a time."""
    site_count = min(SITES_FOR_EACH_UNIT * units, units + MOST_SPARE_SITES)
    sites = np.argsort(-spread_sizes, kind="stable")[:site_count]
    best = _SizedSet(sites, cutter.size(cutter.any_sizes_at(sites), math.inf))
    while len(best.sites) > units and not clock.expired:
        fewer = (_without(cutter, best, unit) for unit in range(len(best.sites)) if not unit or not clock.expired)
        best = min(fewer, key=_cost)
    has_moved = True
    while has_moved and not clock.expired:
        has_moved = False
        for _ in range(units):
            moved = _with_first_unit_moved(cutter, best, clock)
            has_moved |= _cost(moved) < _cost(best) - SIGNIFICANT * abs(_cost(best))
            best = moved
    largest = np.argsort(-best.sized.sizes, kind="stable")[:units]
    return Gathered(best.sites[largest], best.sized.sizes[largest])


def _cost(sized_set: _SizedSet) -> float:
    return sized_set.sized.cost


def _sized_from(cutter: Cutter, near: Sized, sites: Indices, first_sizes: Floats) -> _SizedSet:
    _, low, high = cutter.any_sizes_at(sites)
    start = near.point if near.cost < math.inf else cutter.start
    return _SizedSet(sites, size_sites(cutter.system, start, sites, first_sizes, low, high, math.inf))


def _without(cutter: Cutter, whole: _SizedSet, unit: int) -> _SizedSet:
    return _sized_from(cutter, whole.sized, np.delete(whole.sites, unit), np.delete(whole.sized.sizes, unit))


def _with_first_unit_moved(cutter: Cutter, whole: _SizedSet, clock: Clock) -> _SizedSet:
    """The unit goes to its best site, which may be its own, and to the end of the list."""
    rest = _without(cutter, whole, 0)
    best = _SizedSet(np.roll(whole.sites, -1), whole.sized._replace(sizes=np.roll(whole.sized.sizes, -1)))
    steepest_first = np.argsort(rest.sized.slopes, kind="stable")
    for site in steepest_first[~np.isin(steepest_first, whole.sites)][:STEEPEST_SITES]:
        if clock.expired:
            break
        tried = _sized_from(cutter, rest.sized, np.append(rest.sites, site), np.append(rest.sized.sizes, 0.0))
        best = min(best, tried, key=_cost)
    return best
