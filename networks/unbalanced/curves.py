"""How loads and generators respond to voltage, for eight voltages at once.

A leg at `u` times its rated voltage has its nominal conductance times one factor, and its nominal susceptance times
another. For constant power both are 1 / u².
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from networks.arrays import Complexes, Floats, Indices, inlined
from networks.flow.lanes import LANES, intrinsic, load, store, where_greater
from networks.unbalanced.feeder import Curve, Model

# The columns of a curve's row. Two parts follow them, for active and for reactive power.
V_LOW, V_MIN, V_MAX, DROP_OUT, IS_EXPONENTIAL = range(5)
# The columns of a part: within the model's limits, then below them and above them.
IMPEDANCE, CURRENT, POWER, EXPONENT, BELOW_IMPEDANCE, BELOW_CURRENT, ABOVE = range(7)
ACTIVE, REACTIVE, WIDTH = 5, 12, 19
# Each leg has these rows of a working array: its voltage, that voltage's magnitude over the rated, and the two factors.
LEG_ROWS = 5
V_RE, V_IM, U, ON_ACTIVE, ON_REACTIVE = range(LEG_ROWS)

DROP_OUT_STEEPNESS = 1000.0
SLOPE_STEP_PU = 1e-7

Shares = tuple[float, ...]
_IMPEDANCE, _CURRENT, _POWER = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def curve_table(curves: Sequence[Curve]) -> tuple[Floats, Indices]:
    """A row for each distinct curve, and the row of each of `curves`."""
    rows = {curve: row for row, curve in enumerate(dict.fromkeys(curves))}
    table = np.array([_row(curve) for curve in rows], dtype=float).reshape(-1, WIDTH)
    return table, np.array([rows[curve] for curve in curves], dtype=np.int64)


def _row(curve: Curve) -> list[float]:
    model = curve.model
    drop_out = curve.coefficients[6] if model is Model.ZIP else 0.0
    v_max = np.inf if model is Model.CURRENT_LIMITED else curve.v_max_pu
    exponents = curve.coefficients if model is Model.EXPONENTIAL else (0.0, 0.0)
    row = [curve.v_low_pu or 0.0, curve.v_min_pu, v_max, drop_out, model is Model.EXPONENTIAL]
    for shares, exponent in zip(_shares(curve), exponents, strict=True):
        # Outside its limits a motor is treated as constant power, also in its kvar.
        outside = _POWER if model is Model.MOTOR else shares
        row += [*shares, exponent, *_below(curve, outside), _above(curve, outside)]
    for part in (ACTIVE, REACTIVE):
        for column in (IMPEDANCE, BELOW_IMPEDANCE, ABOVE):
            row[part + column] *= curve.impedance_share
    if model is Model.CURRENT_LIMITED:
        # The engine reverses the kvar while the current is limited.
        row[REACTIVE + BELOW_CURRENT] *= -1
    return row


def _shares(curve: Curve) -> tuple[Shares, Shares]:
    """The shares of constant impedance, current and power, in the kW and in the kvar."""
    if curve.model is Model.ZIP:
        return curve.coefficients[:3], curve.coefficients[3:6]
    if curve.model is Model.CONSTANT_IMPEDANCE:
        return _IMPEDANCE, _IMPEDANCE
    if curve.model is Model.CONSTANT_CURRENT:
        return _CURRENT, _CURRENT
    if curve.model is Model.MOTOR:
        return _POWER, _IMPEDANCE
    return _POWER, _POWER


def _below(curve: Curve, shares: Shares) -> tuple[float, float]:
    """`a` and `b` of the factor a + b / u."""
    impedance, current, power = shares
    v_min, v_low = curve.v_min_pu, curve.v_low_pu
    if v_min <= (v_low or 0.0):
        return 1.0, 0.0
    if curve.model is Model.CURRENT_LIMITED:
        return 0.0, 1 / v_min
    if v_low is None:
        return impedance + power / v_min**2, 0.0
    current_at_v_low = (current + power) * v_low
    slope = (current + power / v_min - current_at_v_low) / (v_min - v_low)
    return impedance + slope, current_at_v_low - slope * v_low


def _above(curve: Curve, shares: Shares) -> float:
    impedance, current, power = shares
    v_max = curve.v_max_pu or 1.0
    return impedance + current / v_max + power / v_max**2


@intrinsic(in_python=np.sqrt)
def square_root(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0].type
        name = f"llvm.sqrt.v{LANES}f64"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(vector, [vector]), name), arguments
        )

    return lanes(lanes), generate


@inlined
def _logarithm(u: Any) -> Any:
    """By a series, since the library's takes one number at a time. It is good to 1e-12 from 0.4 to 2.5."""
    root = square_root(u)
    t = (root - 1.0) / (root + 1.0)
    s = t * t
    tail = 1 / 9 + s * (1 / 11 + s * (1 / 13 + s * (1 / 15)))
    return 4.0 * t * (1.0 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * tail))))


@inlined
def _exponential(x: Any) -> Any:
    """The series of x / 32, squared five times."""
    s = x * (1 / 32)
    tail = 1 / 24 + s * (1 / 120 + s * (1 / 720 + s * (1 / 5040)))
    result = 1.0 + s * (1.0 + s * (1 / 2 + s * (1 / 6 + s * tail)))
    for _ in range(5):
        result = result * result
    return result


@inlined
def _within_limits(table: Floats, row: int, part: int, inverse: Any) -> Any:
    shares = table[row, part + CURRENT] + inverse * table[row, part + POWER]
    return table[row, part + IMPEDANCE] + inverse * shares


@inlined
def _with_limits(table: Floats, row: int, part: int, u: Any, inverse: Any, within: Any) -> Any:
    below = table[row, part + BELOW_IMPEDANCE] + inverse * table[row, part + BELOW_CURRENT]
    factor = where_greater(u, table[row, V_MAX], table[row, part + ABOVE], within)
    return where_greater(u, table[row, V_MIN], factor, below)


@inlined
def find_factors(table: Floats, rows: Indices, by_leg: Floats) -> None:
    """From the rows U to the rows ON_ACTIVE and ON_REACTIVE.

    The processor can overlap the legs in short loops. One long loop waits on each result, and takes twice the time.
    """
    for leg in range(len(rows)):
        if table[rows[leg], IS_EXPONENTIAL]:
            store(by_leg, LEG_ROWS * leg + ON_ACTIVE, _logarithm(load(by_leg, LEG_ROWS * leg + U)))
    for leg in range(len(rows)):
        at, row = LEG_ROWS * leg, rows[leg]
        if table[row, IS_EXPONENTIAL]:
            logarithm = load(by_leg, at + ON_ACTIVE)
            store(by_leg, at + ON_ACTIVE, _exponential((table[row, ACTIVE + EXPONENT] - 2.0) * logarithm))
            store(by_leg, at + ON_REACTIVE, _exponential((table[row, REACTIVE + EXPONENT] - 2.0) * logarithm))
    for leg in range(len(rows)):
        _finish_factors(table, np.uint64(rows[leg]), by_leg, LEG_ROWS * leg)


@inlined
def _finish_factors(table: Floats, row: Any, by_leg: Floats, at: int) -> None:
    u = load(by_leg, at + U)
    inverse = 1.0 / u
    if table[row, IS_EXPONENTIAL]:
        active, reactive = load(by_leg, at + ON_ACTIVE), load(by_leg, at + ON_REACTIVE)
    else:
        active = _within_limits(table, row, ACTIVE, inverse)
        reactive = _within_limits(table, row, REACTIVE, inverse)
    active = _with_limits(table, row, ACTIVE, u, inverse, active)
    reactive = _with_limits(table, row, REACTIVE, u, inverse, reactive)
    if table[row, DROP_OUT] > 0:
        x = DROP_OUT_STEEPNESS * (table[row, DROP_OUT] - u)
        x = where_greater(x, 40.0, 40.0, where_greater(x, -40.0, x, -40.0))
        connected = 1.0 / (1.0 + _exponential(x))
        active = active * connected
        reactive = reactive * connected
    store(by_leg, at + ON_ACTIVE, where_greater(u, table[row, V_LOW], active, 1.0))
    store(by_leg, at + ON_REACTIVE, where_greater(u, table[row, V_LOW], reactive, 1.0))


def factors_and_slopes(table: Floats, rows: Indices, u: Floats) -> tuple[Complexes, Complexes]:
    """By leg, the two factors as a real and an imaginary part, and their derivatives by `u`."""
    steps = np.zeros(LANES)
    steps[1:3] = SLOPE_STEP_PU, -SLOPE_STEP_PU
    by_leg = np.empty((len(u), LEG_ROWS, LANES))
    by_leg[:, U] = u[:, None] + steps
    find_factors(table, rows, by_leg.reshape(-1, LANES))
    factors = by_leg[:, ON_ACTIVE] + 1j * by_leg[:, ON_REACTIVE]
    return factors[:, 0], (factors[:, 1] - factors[:, 2]) / (2 * SLOPE_STEP_PU)


def by_parts(values: Complexes, factors: Complexes) -> Complexes:
    """Real part times real part, and imaginary times imaginary."""
    return values.real * factors.real + 1j * values.imag * factors.imag
