"""A feeder's own load shapes, on one grid of periods."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from networks.errors import InputError
from networks.unbalanced.feeder import Feeder, Scaling, Shape

MOST_FACTORS = 50_000_000


class ShapePeriods(NamedTuple):
    """`scaling` has a row for each period."""

    step_hours: float
    scaling: Scaling


def shape_periods(feeder: Feeder) -> ShapePeriods:
    """The finest shape gives the step and the longest the span. A shorter one repeats, and no shape means 1."""
    shapes = [group.shape for group in feeder.groups if group.shape is not None]
    if not shapes:
        raise InputError(f"no load or generator of {feeder.name} follows a load shape")
    varying = [shape for shape in shapes if len(shape.active) > 1]
    step_hours = min((_step_hours(shape) for shape in varying), default=1.0)
    count = max((round(_span_hours(shape) / step_hours) for shape in varying), default=1)
    if count * len(feeder.groups) > MOST_FACTORS:
        raise InputError(
            f"the load shapes of {feeder.name} make {count:,} periods of {3600 * step_hours:g} s "
            f"for {len(feeder.groups):,} groups of devices, which is too many to hold"
        )
    active, reactive = np.ones((2, count, len(feeder.groups)))
    for column, group in enumerate(feeder.groups):
        if group.shape is not None:
            active[:, column] = _sampled(group.shape, group.shape.active, step_hours, count)
            reactive[:, column] = _sampled(group.shape, group.shape.reactive, step_hours, count)
    return ShapePeriods(step_hours, Scaling(active, None if np.array_equal(active, reactive) else reactive))


def _step_hours(shape: Shape) -> float:
    if shape.hours is None:
        return shape.step_hours
    steps = np.diff(shape.hours)
    if steps.min() <= 0:
        raise InputError(f"the hours of the load shape {shape.name} do not rise from each point to the next")
    return float(steps.min())


def _span_hours(shape: Shape) -> float:
    return shape.step_hours * len(shape.active) if shape.hours is None else float(shape.hours[-1])


def _sampled(shape: Shape, factors: Floats, step_hours: float, count: int) -> Floats:
    if len(factors) == 1:
        return np.full(count, factors[0])
    ends = step_hours * np.arange(1, count + 1)
    if shape.hours is None:
        return factors[((ends - step_hours / 2) / shape.step_hours).astype(int) % len(factors)]
    span = _span_hours(shape)
    repeats = np.ceil(ends / span - 1e-12) - 1
    return np.interp(ends - repeats * span, shape.hours, factors)
