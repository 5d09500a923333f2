"""The cut that any multipliers of one period's rows give."""

import numpy as np

from networks.arrays import Floats, compiled
from planner.studies.place.proof.nodal.certificate import MOST_SHIFTS, NO_SHIFTS, least_of_form, least_of_ranges
from planner.studies.place.proof.nodal.system import RATING, REACTIVE, VOLTAGE, System

SAFE_SHARES = (0.003, 0.01, 0.03, 0.06, 0.1, 0.16, 0.25, 0.4, 0.6, 1.0)


@compiled
def lagrangian_of(system: System, multipliers: Floats) -> tuple[Floats, Floats]:
    """The form of the loss less the multiples of the rows, and the magnitudes of what went into it."""
    form = system.loss.copy()
    magnitudes = np.empty(len(form))
    for column in range(len(form)):
        magnitudes[column] = abs(form[column])
    for row in range(len(multipliers)):
        if multipliers[row] != 0:
            for term in range(system.first_term[row], system.first_term[row + 1]):
                value = multipliers[row] * system.term_value[term]
                form[system.term_column[term]] -= value
                magnitudes[system.term_column[term]] += abs(value)
    return form, magnitudes


@compiled
def add_cut(system: System, period: int, multipliers: Floats, slopes: Floats) -> float:
    """Add the period's part to each site's slope, and return its part of the constant.

    If the Lagrangian is not definite, safe multipliers are mixed in. If there are none, it is shifted.
    """
    constant = _constant_of(system, period, multipliers, NO_SHIFTS)
    if constant == -np.inf and _has_any(system.safe_multipliers):
        proposed = multipliers
        for share in SAFE_SHARES:
            mixed = np.empty(len(proposed))
            for row in range(len(mixed)):
                mixed[row] = (1 - share) * proposed[row] + share * system.safe_multipliers[row]
            value = _constant_of(system, period, mixed, NO_SHIFTS)
            if value > constant:
                constant = value
                multipliers = mixed
            elif constant > -np.inf:
                break
    if constant == -np.inf:
        constant = _constant_of(system, period, multipliers, MOST_SHIFTS)
    if constant == -np.inf:
        return constant

    count = len(system.v_set)
    weight = system.shares[period] * system.output[period]
    for site in range(len(slopes)):
        place = system.site_place[site]
        if place < count:  # a unit that is switched to a source changes no flow
            slopes[site] += weight * (multipliers[place] + system.kvar_per_kw * multipliers[REACTIVE * count + place])
    return system.shares[period] * constant


@compiled
def _constant_of(system: System, period: int, multipliers: Floats, most_shifts: int) -> float:
    count = len(system.v_set)
    form, magnitudes = lagrangian_of(system, multipliers)
    v_high = system.high[period, VOLTAGE * count : RATING * count]
    least = least_of_form(system.pattern, form, magnitudes, v_high, most_shifts)
    return least + least_of_ranges(multipliers, system.low[period], system.high[period])


@compiled
def _has_any(values: Floats) -> bool:
    found = False
    for value in values:
        found |= value != 0
    return found
