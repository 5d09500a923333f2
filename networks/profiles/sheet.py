"""From a profile's sheet to its periods, factors and prices."""

from dataclasses import replace

import numpy as np

from networks.arrays import Floats
from networks.chronology import Chronology
from networks.errors import Fault, Findings, InputError
from networks.profiles import scaling
from networks.profiles.downloads import read_table
from networks.profiles.profile import Profile
from networks.profiles.quantities import Kind, Unit
from networks.profiles.steps import advice_on_gaps, timed_rows, untimed_rows
from networks.profiles.table import Cells, ProfileTable, Role
from networks.profiles.times import read_times
from networks.profiles.values import has_no_reading, is_number, number_reader, read_numbers, refuse_missing
from networks.tables.cells import NumberReader
from networks.tables.schema import plain
from networks.tables.sheet import Sheet

# A load with no unit that peaks above this is no percentage, so it is a power.
LARGEST_PERCENTAGE = 200
# A fault in one of these columns is raised at once. One in any other matters only if the column is used.
MAIN_COLUMNS = ("load", "solar", "wind")


def read_profile(sheet: Sheet, findings: Findings) -> Profile:
    table = read_table(sheet)
    findings.warnings += table.warnings
    reader = number_reader(table)
    if table.first(Role.DURATION) and not table.first(Role.DATE, Role.CLOCK):
        rows = untimed_rows(table)
    else:
        table, readings = read_times(table, reader)
        rows = timed_rows(table, readings, findings)

    durations_h = _durations_h(table, rows.step_h, reader)
    weights = _weights(table.first(Role.DAY_WEIGHT), reader, np.ones(len(table)))
    hours = durations_h * weights
    if not hours.sum() > 0:
        raise InputError(Fault("the periods' durations or weights are all zero", sheet.label))

    chronology = Chronology.split_at(rows.block_starts(weights), durations_h)
    profile = Profile(sheet.label, rows.labels, hours, chronology, factors={})
    for column in table.having(Role.VALUE):
        _add_column(profile, column, durations_h, reader, findings)
    reader.warn_of_grouping(findings, sheet.label)
    if not _has_load_output_or_price(profile) and not findings.faults:
        findings.faults += _why_no_factors(profile, table)
    findings.raise_faults()
    return replace(profile, warnings=tuple(findings.warnings))


def _durations_h(table: ProfileTable, step_h: float, reader: NumberReader) -> Floats:
    steps_h = np.full(len(table), step_h)
    column = table.first(Role.DURATION)
    durations = _weights(column, reader, steps_h)
    if column and plain(column.header) == "duration" and table.first(Role.DATE, Role.CLOCK):
        # A meter's export may repeat its step, in minutes or in seconds.
        for units_per_hour in (60, 3600):
            if np.allclose(durations, units_per_hour * steps_h):
                return steps_h
    return durations


def _weights(column: Cells | None, reader: NumberReader, default: Floats) -> Floats:
    if column is None:
        return default
    numbers = read_numbers(column, reader)
    refuse_missing(column, numbers)
    if numbers.min() < 0:
        index = int(numbers.argmin())
        raise InputError(column.fault(index, f"{column.header}: must be at least 0, not {numbers[index]:g}"))
    return numbers


def _add_column(profile: Profile, column: Cells, durations_h: Floats, reader: NumberReader, findings: Findings) -> None:
    quantity = column.quantity
    name = quantity.name
    if quantity.kind is Kind.REACTIVE_LOAD:
        profile.reactive_factors[name] = _whole_column(column, reader)
        return
    has_numbers = any(map(is_number, column.values))
    if not has_numbers and quantity.kind is Kind.UNKNOWN and not all(map(has_no_reading, column.values)):
        quantity = replace(quantity, kind=Kind.UNRELATED)  # a column of remarks
    if name in profile.quantities:
        _settle_shared_name(profile, column, findings)
        return
    profile.quantities[name] = quantity
    if not has_numbers:
        profile.unusable[name] = column.column_fault(f"'{column.header}' holds no numbers")
        return

    try:
        if quantity.kind is Kind.PRICE and quantity.unit is Unit.PER_ENERGY:
            profile.prices[name] = _whole_column(column, reader) * quantity.scale
            return
        scaled = _factors(column, _whole_column(column, reader), durations_h)
    except InputError as error:
        lacks_only_a_rating = quantity.is_metered and name != "load"
        if name in MAIN_COLUMNS and quantity.kind not in scaling.WHAT_TO_DOWNLOAD and not lacks_only_a_rating:
            findings.faults += error.faults
        profile.unusable[name] = error.faults[0]
        return
    profile.factors[name] = scaled.factors
    if scaled.is_by_peak:
        profile.scaled_by_peak.add(name)
    profile.remarks[name] = [*scaled.notes, *scaled.warnings]


def _settle_shared_name(profile: Profile, column: Cells, findings: Findings) -> None:
    """Two columns of one name are a fault, unless they measure the same thing as a power and as an energy."""
    name = column.quantity.name
    earlier = profile.quantities[name]
    if {earlier.unit, column.quantity.unit} == {Unit.POWER, Unit.ENERGY}:
        return
    fault = column.column_fault(f"two columns give the profile '{name}': '{earlier.header}' and '{column.header}'")
    if name in MAIN_COLUMNS:
        findings.faults.append(fault)
    profile.factors.pop(name, None)
    profile.prices.pop(name, None)
    profile.unusable[name] = fault


def _whole_column(column: Cells, reader: NumberReader) -> Floats:
    numbers = read_numbers(column, reader)
    refuse_missing(column, numbers, f"; {advice_on_gaps()}")
    return numbers


def _factors(column: Cells, numbers: Floats, durations_h: Floats) -> scaling.Scaled:
    quantity = column.quantity
    # Weather that is already scaled to about 1 may serve a unit that names it.
    if quantity.kind in scaling.WHAT_TO_DOWNLOAD and numbers.max() > scaling.LARGEST_OUTPUT:
        raise InputError(column.column_fault(f"{column.header}: {scaling.WHAT_TO_DOWNLOAD[quantity.kind]}"))
    if quantity.kind is Kind.PRICE:
        raise InputError(column.column_fault(f"'{column.header}' has no unit; add per kWh or per MWh to the header"))
    if scaling.is_register(column, numbers):
        cause = f"'{column.header}' keeps rising, like a meter's running total; `planner profile` turns it into powers"
        raise InputError(column.column_fault(cause))
    if quantity.kind in (Kind.SOLAR, Kind.WIND, Kind.GENERATION):
        if quantity.is_metered:
            return scaling.by_rating(column, numbers, durations_h, quantity.rated_kw)
        return scaling.as_factors(column, numbers)
    is_large = numbers.max() > LARGEST_PERCENTAGE and np.median(numbers) > scaling.LARGEST_FACTOR
    if quantity.is_metered or (quantity.unit is Unit.NONE and is_large):
        return scaling.by_peak(column, numbers, durations_h)
    return scaling.as_factors(column, numbers)


def _has_load_output_or_price(profile: Profile) -> bool:
    """A profile of other factors alone is sound too, unless they stand beside weather or a load that is unusable."""
    kinds = {profile.quantities[name].kind for name in profile.factors}
    if profile.prices or kinds - {Kind.UNRELATED, *scaling.WHAT_TO_DOWNLOAD}:
        return True
    return bool(kinds) and not profile.unusable and kinds.isdisjoint(scaling.WHAT_TO_DOWNLOAD)


def _why_no_factors(profile: Profile, table: ProfileTable) -> list[Fault]:
    """The fault of the column that the user most likely meant."""
    for kind in (Kind.LOAD, Kind.SOLAR, Kind.WIND, Kind.IRRADIANCE, Kind.WIND_SPEED, Kind.GENERATION, Kind.UNKNOWN):
        for name, quantity in profile.quantities.items():
            if quantity.kind is kind and kind in scaling.WHAT_TO_DOWNLOAD:
                return [Fault(f"{quantity.header}: {scaling.WHAT_TO_DOWNLOAD[kind]}", table.label)]
            if quantity.kind is kind and name in profile.unusable:
                return [profile.unusable[name]]
    return [Fault("there is no column of factors, such as load_factor", table.label)]
