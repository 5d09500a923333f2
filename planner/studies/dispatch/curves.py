"""Each unit's part of the objective, as a curve over its output."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats, compiled, inlined
from networks.fleet.model import Unit

# The columns of `Curves.polynomial`, of `Curves.valve` and of `Curves.exponential`.
CONSTANT, LINEAR, QUADRATIC = range(3)
AMPLITUDE, FREQUENCY, ORIGIN = range(3)
FACTOR, RATE = range(2)

NO_EMISSION = (0.0, 0.0, 0.0, 0.0, 0.0)


class Weights(NamedTuple):
    """How much fuel cost, emission and loss each count in the objective."""

    fuel: float = 0.0
    emission: float = 0.0
    loss: float = 0.0


class Curves(NamedTuple):
    """A row for each unit. Its curve is the sum of these terms.

    Hinges make up a piecewise-linear cost.
    """

    polynomial: Floats  # constant + linear p + quadratic p^2
    valve: Floats  # |amplitude sin(frequency (p - origin))|
    exponential: Floats  # factor exp(rate p)
    hinge_at: Floats
    hinge_slope: Floats  # slope max(p - at, 0), for each hinge


def weighted_curves(units: Sequence[Unit], weights: Weights, demand_mw: float) -> Curves:
    emission = np.array([unit.emission or NO_EMISSION for unit in units])
    emission_polynomial, exponential = np.hsplit(emission, [QUADRATIC + 1])
    cost_polynomial = np.array([unit.cost for unit in units])
    polynomial = weights.fuel * cost_polynomial + weights.emission * emission_polynomial

    # Once the balance is met, the loss is the total output less the demand.
    polynomial[:, CONSTANT] += weights.loss * (-demand_mw / len(units))
    polynomial[:, LINEAR] += weights.loss

    most_points = max(len(unit.cost_points) for unit in units)
    hinge_at = np.zeros((len(units), max(most_points - 1, 0)))
    hinge_slope = np.zeros_like(hinge_at)
    for index, unit in enumerate(units):
        if unit.cost_points:
            outputs_mw, costs = np.array(unit.cost_points).T
            slopes = np.diff(costs) / np.diff(outputs_mw)
            polynomial[index, CONSTANT] += weights.fuel * costs[0]
            hinge_at[index, : len(slopes)] = outputs_mw[:-1]
            hinge_slope[index, : len(slopes)] = weights.fuel * np.diff(slopes, prepend=0)

    return Curves(
        polynomial=polynomial,
        valve=np.array([_valve_term(unit, weights.fuel) for unit in units]),
        exponential=exponential * [weights.emission, 1],
        hinge_at=hinge_at,
        hinge_slope=hinge_slope,
    )


def _valve_term(unit: Unit, fuel_weight: float) -> tuple[float, float, float]:
    amplitude, frequency = unit.valve
    if frequency <= 0:
        amplitude = 0.0
    return fuel_weight * amplitude, frequency, unit.p_min_mw


@inlined
def curve_value(curves: Curves, unit: int, p: float) -> float:
    polynomial = curves.polynomial
    value = polynomial[unit, CONSTANT] + p * (polynomial[unit, LINEAR] + p * polynomial[unit, QUADRATIC])
    if curves.valve[unit, AMPLITUDE]:
        angle = curves.valve[unit, FREQUENCY] * (p - curves.valve[unit, ORIGIN])
        value += abs(curves.valve[unit, AMPLITUDE] * np.sin(angle))
    if curves.exponential[unit, FACTOR]:
        value += curves.exponential[unit, FACTOR] * np.exp(curves.exponential[unit, RATE] * p)
    for hinge in range(curves.hinge_at.shape[1]):
        value += curves.hinge_slope[unit, hinge] * max(p - curves.hinge_at[unit, hinge], 0.0)
    return value


@compiled
def curve_totals(curves: Curves, outputs: Floats) -> Floats:
    """The objective of each row of outputs."""
    totals = np.zeros(len(outputs))
    for row in range(len(outputs)):
        for unit in range(outputs.shape[1]):
            totals[row] += curve_value(curves, unit, outputs[row, unit])
    return totals


def curve_slope(curves: Curves, unit: int, p: float, inside: float) -> float:
    """The derivative at p of the smooth stretch that holds the point `inside`."""
    amplitude, frequency, origin = curves.valve[unit]
    factor, rate = curves.exponential[unit]
    slope = curves.polynomial[unit, LINEAR] + 2 * curves.polynomial[unit, QUADRATIC] * p
    slope += factor * rate * math.exp(rate * p)
    signed_amplitude = math.copysign(amplitude, math.sin(frequency * (inside - origin)))
    slope += signed_amplitude * frequency * math.cos(frequency * (p - origin))
    hinges_passed = curves.hinge_at[unit] < inside
    return float(slope + curves.hinge_slope[unit] @ hinges_passed)


def curvature(curves: Curves, unit: int, p: float) -> float:
    """The second derivative, between kinks."""
    amplitude, frequency, origin = curves.valve[unit]
    factor, rate = curves.exponential[unit]
    smooth = 2 * curves.polynomial[unit, QUADRATIC] + factor * rate**2 * math.exp(rate * p)
    ripple = amplitude * frequency * frequency * abs(math.sin(frequency * (p - origin)))
    return float(smooth - ripple)


def kinks(curves: Curves, unit: int, up_to_mw: float) -> list[float]:
    """The outputs at which the slope jumps: the cost points and the valve points."""
    amplitude, frequency, origin = curves.valve[unit]
    outputs_mw: list[float] = curves.hinge_at[unit].tolist()
    if amplitude:
        outputs_mw += np.arange(origin, up_to_mw, math.pi / frequency).tolist()
    return outputs_mw


def curve_shape(curves: Curves, unit: int) -> tuple[float, ...]:
    """Every coefficient but the constant, so it is equal for two curves that differ only in level."""
    return (
        *curves.polynomial[unit, LINEAR:],
        *curves.valve[unit],
        *curves.exponential[unit],
        *curves.hinge_at[unit],
        *curves.hinge_slope[unit],
    )
