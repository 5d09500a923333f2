"""Which limits a solved network breaks, which it just meets, and which could not be checked."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from networks.errors import listed
from networks.model import LIMIT_TOLERANCE, Limits
from planner.framework.results import Violation

# A limit binds when it is this near.
BINDING = 1e-5


class BrokenLimit(NamedTuple):
    violation: Violation
    place: int  # of the point or the branch


def broken_limits(limits: Limits, lowest_pu: Floats, highest_pu: Floats, loading: Floats) -> list[BrokenLimit]:
    """Worst first."""
    found = []
    for point in np.flatnonzero(limits.v_min - lowest_pu > LIMIT_TOLERANCE):
        violation = _voltage_violation("v_min", limits.points[point], lowest_pu[point], limits.v_min[point])
        found.append(BrokenLimit(violation, int(point)))
    for point in np.flatnonzero(highest_pu - limits.v_max > LIMIT_TOLERANCE):
        violation = _voltage_violation("v_max", limits.points[point], highest_pu[point], limits.v_max[point])
        found.append(BrokenLimit(violation, int(point)))
    for branch in np.flatnonzero(loading > 1 + LIMIT_TOLERANCE):
        found.append(BrokenLimit(_overload(limits.branches[branch], float(loading[branch])), int(branch)))
    return sorted(found, key=lambda broken: -abs(broken.violation.value - broken.violation.allowed))


def _voltage_violation(limit: str, point: str, value_pu: float, allowed_pu: float) -> Violation:
    side = "below its lower" if limit == "v_min" else "above its upper"
    message = (
        f"bus {point} is at {value_pu:.5f} pu, {abs(value_pu - allowed_pu):.3g} pu {side} "
        f"voltage limit of {allowed_pu:g} pu"
    )
    return Violation(limit, f"bus {point}", float(value_pu), float(allowed_pu), message)


def _overload(branch: str, loading: float) -> Violation:
    message = f"branch {branch} carries {100 * loading:.5g} % of its rating, {100 * (loading - 1):.3g} % too much"
    return Violation("rating", f"branch {branch}", loading, 1.0, message)


def binding_limits(limits: Limits, lowest_pu: Floats, highest_pu: Floats, loading: Floats) -> list[str]:
    notes = []
    for side, magnitude, allowed in (("lower", lowest_pu, limits.v_min), ("upper", highest_pu, limits.v_max)):
        points = np.flatnonzero((np.abs(magnitude - allowed) <= BINDING) & ~limits.has_set_point)
        if len(points):
            notes.append(f"The {side} voltage limit binds at bus {listed(limits.points[point] for point in points)}.")
    branches = np.flatnonzero(np.abs(loading - 1) <= BINDING)
    if len(branches):
        notes.append(f"The rating binds on branch {listed(limits.branches[branch] for branch in branches)}.")
    return notes


def unchecked_limits(limits: Limits) -> list[str]:
    unrated = int(np.sum(~limits.is_rated))
    notes = []
    if unrated == len(limits.branches):
        notes.append("Branch loading was not checked: the case gives no ratings.")
    elif unrated:
        notes.append(f"Loading was not checked on the {unrated} of {len(limits.branches)} branches with no rating.")
    return [*notes, *limits.unenforced]
