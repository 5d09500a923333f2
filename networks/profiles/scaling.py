"""From a column's numbers to factors: a load by its peak, and generation by its rating."""

from dataclasses import dataclass

import numpy as np

from networks.arguments import mention
from networks.arrays import Floats
from networks.errors import InputError
from networks.profiles.quantities import Kind, Unit
from networks.profiles.table import Cells
from networks.profiles.values import PERCENT_REMEDY
from networks.tables.cells import PERCENT

# No load runs at this many times its size, so such a value is a percentage or a power.
LARGEST_FACTOR = 5.0
# A solar or wind unit passes its rating only briefly and slightly.
LARGEST_OUTPUT = 1.3
# An inverter or a turbine at rest draws up to about this share of its rating.
STANDBY_DRAW = 0.02
FEWEST_REGISTER_READINGS = 12
# A morning's load rises too, so a column that has no unit, or that ever falls, must show the pattern for longer.
FEWEST_READINGS_OF_A_DOUBTFUL_REGISTER = 48
# A running total falls only where it is reset or the meter is changed. A load falls about as often as it rises.
RISES_FOR_EACH_RESET = 8
WHAT_TO_DOWNLOAD = {
    Kind.IRRADIANCE: "irradiance is not a solar unit's output; download PVGIS's hourly data with 'PV power' ticked, "
    "PVWatts' hourly results, or solar PV from Renewables.ninja",
    Kind.WIND_SPEED: "wind speed is not a turbine's output; download wind power from Renewables.ninja",
}


@dataclass(frozen=True)
class Scaled:
    """`base_kw` is the power that a factor of 1 stands for, where that is known. NaN marks a missing factor."""

    factors: Floats
    base_kw: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_by_peak: bool = False


def is_register(column: Cells, numbers: Floats) -> bool:
    """Whether the column is a meter's running total, and not the energy of each period.

    Raises InputError for one that has no unit, since it might as well be a power.
    """
    readings = numbers[~np.isnan(numbers)]
    steps = np.diff(readings)
    rises = int((steps > 0).sum())
    falls = int((steps < 0).sum())
    if len(steps) < FEWEST_REGISTER_READINGS or rises < min(len(steps) / 4, FEWEST_REGISTER_READINGS):
        return False
    is_long = len(steps) >= FEWEST_READINGS_OF_A_DOUBTFUL_REGISTER
    if falls and not (is_long and rises >= RISES_FOR_EACH_RESET * falls):
        return False
    quantity = column.quantity
    if quantity.unit is Unit.NONE and quantity.kind is not Kind.PRICE and is_long and readings.max() > LARGEST_FACTOR:
        cause = (
            f"'{column.header}' keeps rising, like a meter's running total; "
            "add kWh to the header if it is one, or kW if it is a power"
        )
        raise InputError(column.column_fault(cause))
    return quantity.unit is Unit.ENERGY


def looks_like_generation(values: Floats) -> bool:
    """A feeder's load is seldom near zero, while solar output is so every night."""
    return bool((np.abs(values) <= STANDBY_DRAW * values.max()).mean() > 0.25)


def as_factors(column: Cells, numbers: Floats) -> Scaled:
    """For a column that holds factors or percentages already."""
    quantity = column.quantity
    peak_index = int(np.nanargmax(numbers))
    peak = numbers[peak_index]
    if quantity.unit is Unit.PERCENT and 0 < peak <= LARGEST_FACTOR * PERCENT / 2:
        cause = f"{column.header}: these look like factors; take the % out of the header"
        raise InputError(column.fault(peak_index, cause))

    is_output = quantity.kind in (Kind.SOLAR, Kind.WIND)
    largest = LARGEST_OUTPUT if is_output and quantity.unit is Unit.NONE else LARGEST_FACTOR
    if peak > largest:
        index = int(np.argmax(numbers > largest))
        remedy = f"{PERCENT_REMEDY}, or kW if it is a power"
        if is_output:
            remedy = f"{PERCENT_REMEDY}; for a power, use {_rating_remedy(column)}"
        cause = f"{column.header}: {numbers[index]:g} looks like a percentage or a power; {remedy}"
        raise InputError(column.fault(index, cause))
    if quantity.may_be_negative and not is_output:
        return Scaled(numbers)
    factors, warnings = _without_standby_draw(column, numbers, 1.0)
    return Scaled(factors, warnings=warnings)


def by_peak(column: Cells, numbers: Floats, hours: Floats | float) -> Scaled:
    """`hours` is the length of each row, which turns an energy into a power."""
    power = _power_kw(column, numbers, hours)
    peak = float(np.nanmax(power))
    if not peak > 0 or np.nanmin(power) < -LARGEST_FACTOR * peak:
        cause = f"'{column.header}' is mostly zero or negative, so it has no peak to scale by; a load is positive"
        raise InputError(column.column_fault(cause))

    base_kw = peak if column.quantity.is_metered else None
    shown = f"{_figure(peak)} kW" if base_kw else _figure(peak)
    note = f"'{column.header}' is scaled by its peak of {shown}, which stands for the load that the case gives"
    warnings = []
    if (power < 0).any():
        warnings.append(f"'{column.header}' is below zero in {(power < 0).sum():,} rows, where the loads will export")
    if peak > 3 * np.nanpercentile(power, 99.9, method="lower") > 0 and len(power) > 1000:
        row = column.rows[int(np.nanargmax(power))]
        warnings.append(f"the peak of '{column.header}', in row {row}, is far above the rest; is it a bad reading?")
    return Scaled(power / peak, base_kw, (note,), tuple(warnings), is_by_peak=True)


def by_rating(column: Cells, numbers: Floats, hours: Floats | float, rated_kw: float | None) -> Scaled:
    if rated_kw is None:
        cause = (
            f"'{column.header}' is metered, and the file gives no rating to scale it by; use {_rating_remedy(column)}"
        )
        raise InputError(column.column_fault(cause))
    rating = f"{_figure(rated_kw)} kW"
    power_kw = _power_kw(column, numbers, hours)
    peak_index = int(np.nanargmax(power_kw))
    peak_kw = power_kw[peak_index]
    if peak_kw > LARGEST_OUTPUT * rated_kw:
        cause = f"{column.header}: {_figure(peak_kw)} kW is far above the rating of {rating}; check both units"
        raise InputError(column.fault(peak_index, cause))

    factors, warnings = _without_standby_draw(column, power_kw, rated_kw)
    if peak_kw < STANDBY_DRAW * rated_kw:
        warnings += (f"'{column.header}' peaks at only {_figure(peak_kw)} kW of a rated {rating}; check both units",)
    return Scaled(factors, rated_kw, (f"'{column.header}' is scaled by a rating of {rating}",), warnings)


def _figure(value: float) -> str:
    """Six digits, and no exponent for a country's load."""
    return f"{value:,.0f}" if value >= 1e5 else f"{value:,.6g}"


def _power_kw(column: Cells, numbers: Floats, hours: Floats | float) -> Floats:
    scaled = numbers * column.quantity.scale
    if column.quantity.unit is Unit.ENERGY:
        return np.divide(scaled, hours, out=np.zeros(len(scaled)), where=np.asarray(hours) > 0)
    return scaled


def _without_standby_draw(column: Cells, numbers: Floats, rating: float) -> tuple[Floats, tuple[str, ...]]:
    """The factors, and a warning if any was slightly below zero."""
    factors = numbers / rating
    if (factors < -STANDBY_DRAW).any():
        index = int(np.argmax(factors < -STANDBY_DRAW))
        cause = f"{column.header}: must be at least 0, not {numbers[index]:g}"
        if column.quantity.kind is Kind.LOAD:
            cause += "; if the loads do export, head the column net_load_factor"
        raise InputError(column.fault(index, cause))
    below_zero = int((factors < 0).sum())
    if not below_zero:
        return factors, ()
    return np.maximum(factors, 0), (f"'{column.header}' is slightly below zero in {below_zero:,} rows, taken as zero",)


def _rating_remedy(column: Cells) -> str:
    rating = "wind_rated_kw" if column.quantity.kind is Kind.WIND else "solar_rated_kw"
    return f"`planner profile` with {mention(rating)}"
