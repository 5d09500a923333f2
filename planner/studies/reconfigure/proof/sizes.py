"""The small quadratic programme over the sizes of the units at one set of sites."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, nested
from planner.studies.reconfigure.proof.relaxation import Relaxation

# Sites with no resistance between them would make the curvature singular.
RIDGE = 1e-10
DESCENT_SWEEPS = 12


class Programme(NamedTuple):
    """Minimise g' curvature g - 2 pull' g over the sizes g. The rest is working space."""

    curvature: Floats
    pull: Floats
    inverse: Floats
    centre: Floats
    sizes: Floats
    # No size above these is worth a look.
    largest: Floats

    @classmethod
    def for_units(cls, count: int) -> "Programme":
        return cls(
            curvature=np.zeros((count, count)),
            pull=np.zeros(count),
            inverse=np.zeros((count, count)),
            centre=np.zeros(count),
            sizes=np.zeros(count),
            largest=np.zeros(count),
        )


@nested
def least_value(programme: Programme, relaxation: Relaxation, smallest: float, ceiling: float) -> float:
    """A floor on the value for sizes from `smallest` to `largest`. Lowers `largest` to where it passes `ceiling`."""
    units = len(programme.pull)
    _invert(programme)
    free_total = 0.0
    softness = 0.0
    for unit in range(units):
        for other in range(units):
            free_total += programme.inverse[unit, other] * programme.pull[other]
            softness += programme.inverse[unit, other]
    # Any price on the total size gives a floor. This one brings the total down to its cap.
    price = (free_total - relaxation.max_total) / softness if free_total > relaxation.max_total else 0.0
    value = -2 * price * relaxation.max_total
    for unit in range(units):
        programme.pull[unit] -= price
    is_within = True
    for unit in range(units):
        size = 0.0
        for other in range(units):
            size += programme.inverse[unit, other] * programme.pull[other]
        programme.centre[unit] = size
        value -= size * programme.pull[unit]
        is_within = is_within and smallest <= size <= programme.largest[unit]
    if not value < ceiling:
        return value
    for unit in range(units):
        reach = programme.centre[unit] + np.sqrt((ceiling - value) * programme.inverse[unit, unit])
        if reach < programme.largest[unit]:
            programme.largest[unit] = max(reach, 0.0)
    if is_within:
        return value
    return max(value, _least_in_box(programme, smallest) - 2 * price * relaxation.max_total)


@nested
def _invert(programme: Programme) -> None:
    """By Gauss-Jordan, which needs no pivoting on a positive definite matrix."""
    inverse = programme.inverse
    units = len(inverse)
    for unit in range(units):
        for other in range(units):
            inverse[unit, other] = programme.curvature[unit, other]
        inverse[unit, unit] += RIDGE * abs(inverse[unit, unit]) + 1e-14
    for pivot in range(units):
        scale = 1 / inverse[pivot, pivot]
        inverse[pivot, pivot] = 1.0
        for other in range(units):
            inverse[pivot, other] *= scale
        for unit in range(units):
            if unit != pivot:
                factor = inverse[unit, pivot]
                inverse[unit, pivot] = 0.0
                for other in range(units):
                    inverse[unit, other] -= factor * inverse[pivot, other]


@nested
def _half_slope(programme: Programme, unit: int) -> float:
    slope = -programme.pull[unit]
    for other in range(len(programme.pull)):
        slope += programme.curvature[unit, other] * programme.sizes[other]
    return slope


@nested
def _least_in_box(programme: Programme, smallest: float) -> float:
    """Descend one size at a time. The tangent plane there is a floor, however far the descent got."""
    sizes = programme.sizes
    for unit in range(len(sizes)):
        sizes[unit] = min(max(programme.centre[unit], smallest), programme.largest[unit])
    for _ in range(DESCENT_SWEEPS):
        for unit in range(len(sizes)):
            size = sizes[unit] - _half_slope(programme, unit) / (programme.curvature[unit, unit] + 1e-14)
            sizes[unit] = min(max(size, smallest), programme.largest[unit])
    value = 0.0
    for unit in range(len(sizes)):
        slope = _half_slope(programme, unit)
        best_end = smallest if slope > 0 else programme.largest[unit]
        value += sizes[unit] * (slope - programme.pull[unit]) + 2 * slope * (best_end - sizes[unit])
    return value
