"""Newton's method on the sizes, the voltages and the multipliers together. Each of its steps gives a cut."""

from typing import NamedTuple

import numpy as np

from networks.arrays import Complexes, Flags, Floats, Indices, compiled
from planner.studies.place.proof.exact.quadratic import solve_quadratic
from planner.studies.place.proof.exact.steps import LIMIT_SOFTNESS, SIZE_SOFTNESS, advance
from planner.studies.place.proof.nodal.certificate import least_of_slopes
from planner.studies.place.proof.nodal.jacobian import Jacobian, factorise, solve, solve_adjoint
from planner.studies.place.proof.nodal.lagrangian import add_cut, lagrangian_of
from planner.studies.place.proof.nodal.pattern import along, gradient_of, products_of
from planner.studies.place.proof.nodal.system import REACTIVE, VOLTAGE, System

MAX_STEPS = 15
LONGEST_STEP = 0.6  # in radians, or as a share of a voltage
SETTLED = 1e-7
BROKEN = 1e-9
# Multipliers beyond this mean that the limits cannot be met.
LARGEST_MULTIPLIER = 1e5
# The columns of a watched limit. Its side is 1 for an upper limit and -1 for a lower one.
PERIOD, ROW, SIDE = range(3)


class Point(NamedTuple):
    """Each array has a row for each period."""

    voltage: Complexes
    multipliers: Floats


class Sized(NamedTuple):
    """Every feasible plan costs at least constant + slopes . sizes, which in the given ranges is at least `bound`.

    `cost` is that of `sizes` if the method settled there, and otherwise infinite.
    """

    bound: float
    constant: float
    slopes: Floats
    cost: float
    sizes: Floats
    point: Point


class _Linearised(NamedTuple):
    """`responses` are changes in the voltages: one for each unit of each size, and last the one to a solution."""

    jacobian: Jacobian
    lagrangian: Floats
    responses: Complexes


@compiled
def size_sites(
    system: System, start: Point, sites: Indices, first_sizes: Floats, low: Floats, high: Floats, ceiling: float
) -> Sized:
    """Stops once its bound reaches `ceiling`."""
    period_count = len(system.shares)
    unit_count = len(sites)
    point = Point(start.voltage.copy(), start.multipliers.copy())
    sizes = first_sizes.copy()
    watched = np.empty((2 * unit_count + 8, 3), np.int64)
    watched_count = 0
    bound = -np.inf
    best_constant = -np.inf
    best_slopes = np.zeros(len(system.site_place))
    cost = np.inf
    for _ in range(MAX_STEPS):
        loss, watched_count, has_new_limit = _watch_worst_limit(system, point.voltage, watched, watched_count)
        limits = watched[:watched_count]
        rows, room, softness = _size_limits(system, sizes, low, high, watched_count)
        hessian = np.zeros((unit_count, unit_count))
        gradient = np.full(unit_count, system.size_price)
        for period in range(period_count):
            linearised = _linearise(system, point, period, sites, sizes)
            _add_period(system, point, period, linearised, limits, hessian, gradient, rows, room)
        for unit in range(unit_count):
            hessian[unit, unit] = abs(hessian[unit, unit]) * (1 + 1e-8) + 1e-9
        step, prices = solve_quadratic(hessian, gradient, rows, room, softness)

        constant = 0.0
        slopes = np.full(len(system.site_place), system.size_price)
        moved = 0.0
        for period in range(period_count):
            if period_count > 1:  # the factors of a long profile would fill the memory
                linearised = _linearise(system, point, period, sites, sizes)
            moved = max(moved, _move(system, point, period, linearised, step, limits, prices))
            constant += add_cut(system, period, point.multipliers[period], slopes)
        value = constant + least_of_slopes(_at_sites(slopes, sites), low, high, system.max_total)
        if value > bound:
            bound = value
            best_constant = constant
            best_slopes = slopes
        advance(sizes, step, low, high, system.max_total)
        if moved < SETTLED and not has_new_limit:
            cost = loss + system.size_price * sizes.sum()
            break
        if bound >= ceiling or moved == np.inf or not prices[:watched_count].sum() < LARGEST_MULTIPLIER:
            break
    return Sized(bound, best_constant, best_slopes, cost, sizes, point)


@compiled
def strike_last_site(
    system: System, sites: Indices, sized: Sized, is_open: Flags, bounds: Floats, ceiling: float
) -> int:
    """Bound the sets that one open site completes. `sized` is that of `sites`, whose last place is still to be filled.

    Each set's cut also raises the `bounds` of the others. Return the first site that stays below the ceiling, or -1.
    """
    low = np.zeros(len(sites))
    high = np.full(len(sites), system.max_size)
    sizes = np.zeros(len(sites))
    for unit in range(len(sites) - 1):
        sizes[unit] = sized.sizes[unit]
    while True:
        weakest = -1
        for site in range(len(is_open)):
            if is_open[site] and bounds[site] < ceiling and (weakest < 0 or bounds[site] < bounds[weakest]):
                weakest = site
        if weakest < 0:
            return -1
        sites[-1] = weakest
        is_open[weakest] = False
        found = size_sites(system, sized.point, sites, sizes, low, high, ceiling)
        bounds[weakest] = max(bounds[weakest], found.bound)
        slopes = _at_sites(found.slopes, sites)
        for site in range(len(is_open)):
            if is_open[site] and bounds[site] < ceiling:
                slopes[-1] = found.slopes[site]
                bounds[site] = max(bounds[site], found.constant + least_of_slopes(slopes, low, high, system.max_total))
        if bounds[weakest] < ceiling or len(system.shares) > 1:  # over a profile, the caller must look at its clock
            return weakest


@compiled
def _at_sites(slopes: Floats, sites: Indices) -> Floats:
    chosen = np.empty(len(sites))
    for unit in range(len(sites)):
        chosen[unit] = slopes[sites[unit]]
    return chosen


@compiled
def _size_limits(system: System, sizes: Floats, low: Floats, high: Floats, first: int) -> tuple[Floats, Floats, Floats]:
    """The rows of a step's programme, their room and their softness. Those before `first` are left for the limits."""
    count = first + 2 * len(sizes) + 1
    rows = np.zeros((count, len(sizes)))
    room = np.zeros(count)
    softness = np.full(count, SIZE_SOFTNESS)
    for row in range(first):
        softness[row] = LIMIT_SOFTNESS
    room[-1] = system.max_total
    for unit in range(len(sizes)):
        row = first + 2 * unit
        rows[row, unit] = 1.0
        room[row] = high[unit] - sizes[unit]
        rows[row + 1, unit] = -1.0
        room[row + 1] = sizes[unit] - low[unit]
        rows[-1, unit] = 1.0
        room[-1] -= sizes[unit]
    return rows, room, softness


@compiled
def _row_value(system: System, row: int, products: Floats) -> float:
    value = 0.0
    for term in range(system.first_term[row], system.first_term[row + 1]):
        value += system.term_value[term] * products[system.term_column[term]]
    return value


@compiled
def _row_form(system: System, row: int) -> Floats:
    form = np.zeros(len(system.loss))
    for term in range(system.first_term[row], system.first_term[row + 1]):
        form[system.term_column[term]] = system.term_value[term]
    return form


@compiled
def _watch_worst_limit(system: System, voltage: Complexes, watched: Indices, count: int) -> tuple[float, int, bool]:
    """Add the most broken of the other limits. Return the loss's cost, the new count, and whether one was added."""
    node_count = len(system.v_set)
    if count == len(watched):
        count -= 1
    loss = 0.0
    worst = BROKEN
    for period in range(len(voltage)):
        products = products_of(system.pattern, voltage[period])
        for column in range(len(products)):
            loss += system.shares[period] * system.loss[column] * products[column]
        for row in range(VOLTAGE * node_count, system.low.shape[1]):
            place = row - VOLTAGE * node_count
            if place < node_count and system.holds_voltage[place]:
                continue
            value = _row_value(system, row, products)
            excess = max(value - system.high[period, row], system.low[period, row] - value)
            side = 1 if value > system.high[period, row] else -1
            is_worst = excess > worst
            for limit in range(count if is_worst else 0):
                if watched[limit, PERIOD] == period and watched[limit, ROW] == row and watched[limit, SIDE] == side:
                    is_worst = False
            if is_worst:
                worst = excess
                watched[count, PERIOD] = period
                watched[count, ROW] = row
                watched[count, SIDE] = side
    if worst > BROKEN:
        return loss, count + 1, True
    return loss, count, False


@compiled
def _linearise(system: System, point: Point, period: int, sites: Indices, sizes: Floats) -> _Linearised:
    node_count = len(system.v_set)
    jacobian = factorise(system, point.voltage[period])
    responses = np.zeros((len(sites) + 1, node_count + 1), np.complex128)
    for node in range(node_count):
        wanted = system.injection[period, node]
        if system.holds_voltage[node]:
            wanted = complex(wanted.real, system.v_set[node])
        responses[-1, node] = wanted - jacobian.values[node]
    for unit in range(len(sites)):
        place = system.site_place[sites[unit]]
        if place < node_count:
            kvar_per_kw = 0.0 if system.holds_voltage[place] else system.kvar_per_kw
            responses[unit, place] = system.output[period] * complex(1, kvar_per_kw)
            responses[-1, place] += sizes[unit] * responses[unit, place]
    for response in range(len(responses)):
        solve(system.pattern, jacobian, responses[response])
    lagrangian, _ = lagrangian_of(system, point.multipliers[period])
    return _Linearised(jacobian, lagrangian, responses)


@compiled
def _add_period(
    system: System,
    point: Point,
    period: int,
    linearised: _Linearised,
    limits: Indices,
    hessian: Floats,
    gradient: Floats,
    rows: Floats,
    room: Floats,
) -> None:
    """Add the period's part to the quadratic programme for the step in the sizes."""
    pattern = system.pattern
    voltage = point.voltage[period]
    responses = linearised.responses
    share = system.shares[period]
    of_loss = gradient_of(pattern, system.loss, voltage)
    for unit in range(len(gradient)):
        bent = gradient_of(pattern, linearised.lagrangian, responses[unit])
        gradient[unit] += share * (along(of_loss, responses[unit]) + along(bent, responses[-1]))
        for other in range(len(gradient)):
            hessian[unit, other] += share * along(bent, responses[other])
    for limit in range(len(limits)):
        if limits[limit, PERIOD] == period:
            row = limits[limit, ROW]
            side = limits[limit, SIDE]
            of_limit = gradient_of(pattern, _row_form(system, row), voltage)
            value = along(of_limit, voltage) / 2 + along(of_limit, responses[-1])
            room[limit] = system.high[period, row] - value if side > 0 else value - system.low[period, row]
            for unit in range(len(gradient)):
                rows[limit, unit] = side * along(of_limit, responses[unit])


@compiled
def _move(
    system: System, point: Point, period: int, linearised: _Linearised, step: Floats, limits: Indices, prices: Floats
) -> float:
    """Take the step in this period's multipliers and voltages. Return its length, which is infinite if it failed."""
    pattern = system.pattern
    node_count = len(system.v_set)
    voltage = point.voltage[period]
    multipliers = point.multipliers[period]
    change = linearised.responses[-1]
    for unit in range(len(step)):
        for node in range(node_count):
            change[node] += step[unit] * linearised.responses[unit, node]

    for row in range(len(multipliers)):
        multipliers[row] = 0.0
    for limit in range(len(limits)):
        if limits[limit, PERIOD] == period:
            multipliers[limits[limit, ROW]] -= limits[limit, SIDE] * prices[limit] / system.shares[period]
    with_limits, _ = lagrangian_of(system, multipliers)
    adjoint = gradient_of(pattern, with_limits, voltage)
    bent = gradient_of(pattern, linearised.lagrangian, change)
    for node in range(node_count):
        adjoint[node] += bent[node]
    solve_adjoint(pattern, linearised.jacobian, adjoint)

    longest = 0.0
    for node in range(node_count):
        multipliers[node] = adjoint[node].real
        second = VOLTAGE if system.holds_voltage[node] else REACTIVE
        multipliers[second * node_count + node] = adjoint[node].imag
        here = voltage[node]
        change[node] *= here.conjugate() * (1 / (here.real**2 + here.imag**2))
        length = abs(change[node].real) + abs(change[node].imag)
        if not length < np.inf:
            return np.inf
        longest = max(longest, length)
    damping = min(1.0, LONGEST_STEP / longest)
    for node in range(node_count):
        angle = damping * change[node].imag
        voltage[node] *= (1 + damping * change[node].real) * complex(np.cos(angle), np.sin(angle))
    return longest
