"""A profile applied to an unbalanced feeder: a user's columns, or the script's own load shapes."""

from typing import NamedTuple

import numpy as np

from networks.arguments import argument
from networks.arrays import Floats
from networks.chronology import Chronology
from networks.errors import Fault, Findings, InputError, listed
from networks.periods import Periods
from networks.profiles import following
from networks.profiles.following import FIRM
from networks.profiles.profile import Profile
from networks.profiles.quantities import factor_name
from networks.unbalanced.feeder import Feeder, Group
from networks.unbalanced.outline import GroupColumns, Outline
from networks.unbalanced.periods import shape_periods

OWN_SHAPES = "its own load shapes"
SOLAR = "solar"
# As a column of factors, this is the 1 that stands after the last.
CONSTANT = -1


class FeederPeriods(NamedTuple):
    periods: Periods
    columns: GroupColumns


def own_profile(feeder: Feeder) -> Profile:
    """The script's load shapes. The first that a PV system follows also gives the output of new solar units."""
    try:
        step_hours, scaling = shape_periods(feeder)
    except InputError as error:
        raise InputError(Fault(error.faults[0].message, argument("profile"))) from error
    factors, reactive_factors, remarks = {}, {}, {}
    for place, group in enumerate(feeder.groups):
        if group.shape is None:
            continue
        active = scaling.factors[:, place]
        factors[_own_column(group)] = active
        if scaling.reactive is not None and not np.array_equal(scaling.reactive[:, place], active):
            reactive_factors[_own_column(group)] = scaling.reactive[:, place]
        if group.kind == "pvsystem" and SOLAR not in factors and active.max() > active.min():
            factors[SOLAR] = active / active.max()
            remarks[SOLAR] = [f"new solar units follow the shape {group.shape.name}, and reach their size at its peak"]
    count = len(scaling.factors)
    hours = np.full(count, step_hours)
    return Profile(
        name=OWN_SHAPES,
        labels=[_time_label(period * step_hours, step_hours) for period in range(count)],
        hours=hours,
        chronology=Chronology(durations_h=hours, blocks=(range(count),)),
        factors=factors,
        reactive_factors=reactive_factors,
        remarks=remarks,
        origin="case",
    )


def apply_to_feeder(
    profile: Profile, outline: Outline, technology: str | None, findings: Findings, *, has_new_units: bool
) -> FeederPeriods:
    """Without `has_new_units`, nothing depends on the technology, so none need be found."""
    is_own = profile.name == OWN_SHAPES
    usual_technology = following.usual_technology(profile)
    if is_own and SOLAR in profile.factors:
        usual_technology = SOLAR
    new_units_follow = technology or usual_technology
    output_column = following.column_for(profile, new_units_follow)
    output = np.ones(len(profile.hours))
    if has_new_units or technology:
        output = following.output_factors(profile, new_units_follow, argument("technology"), findings)

    if is_own:
        groups = enumerate(outline.feeder.groups)
        followed = {place: _own_column(group) for place, group in groups if group.shape is not None}
        factors = profile.factors
    else:
        followed, factors = _followed_columns(profile, outline, output_column, findings)
    in_use = set(followed.values())
    if has_new_units and technology is None and new_units_follow == FIRM:
        following.check_firm_by_default(profile, in_use, findings)
    if not findings.faults:
        following.warn_of_unused_columns(profile, {*in_use, output_column}, findings)
    return _periods(profile, outline, followed, factors, {new_units_follow: output})


def _own_column(group: Group) -> str:
    """A load and a PV system may name one shape, and yet get different factors from it."""
    assert group.shape is not None
    return factor_name(f"{group.kind} {group.shape.name} shape")


def _time_label(start_hours: float, step_hours: float) -> str:
    minutes, second = divmod(round(3600 * start_hours), 60)
    hours, minute = divmod(minutes, 60)
    day, hour = divmod(hours, 24)
    label = f"day {day + 1}, {hour:02}:{minute:02}"
    return f"{label}:{second:02}" if round(3600 * step_hours) % 60 else label


def _followed_columns(
    profile: Profile, outline: Outline, output_column: str, findings: Findings
) -> tuple[dict[int, str], dict[str, Floats]]:
    """The column that each group follows, if any, and those columns' factors.

    A column with the name of a group's shape comes first. Other loads follow the load, and other PV follows solar.
    """
    followed, factors = {}, {}
    loads, constant_kinds = [], []
    for place, group in enumerate(outline.feeder.groups):
        names = [] if group.shape is None else [group.shape.name]
        if group.kind == "pvsystem":
            names.append(SOLAR)
        present = [name for name in names if following.column_for(profile, name) in profile.quantities]
        if present:
            column = following.column_for(profile, present[0])
            followed[place] = column
            factors[column] = following.factors_named(profile, present[0], argument("profile"), findings)
        elif group.kind == "load":
            loads.append(place)
        else:
            constant_kinds.append(group.kind)
    if constant_kinds:
        findings.warn(
            f"no column is for the feeder's devices of the kind {listed(dict.fromkeys(constant_kinds))}, so they keep "
            "their base output day and night; PV follows a solar column, and any device one named like its shape",
            profile.name,
        )
    load_column = following.default_load_column(profile, set(factors), output_column, findings) if loads else None
    if load_column is not None:
        factors[load_column] = following.load_factors(profile, load_column, outline.load_kw, findings)
        followed |= dict.fromkeys(loads, load_column)
    return followed, factors


def _periods(
    profile: Profile, outline: Outline, followed: dict[int, str], factors: dict[str, Floats], outputs: dict[str, Floats]
) -> FeederPeriods:
    """A column whose reactive power has a shape of its own becomes two."""
    feeder = outline.feeder
    columns = GroupColumns(np.full(len(feeder.groups), CONSTANT), np.full(len(feeder.groups), CONSTANT))
    part_factors: list[Floats] = []
    part_loads, part_generation = [], []
    for name in dict.fromkeys(followed.values()):
        groups = [place for place, column in followed.items() if column == name]
        devices = [device for device in feeder.devices if device.group in groups]
        load = outline.drawn_by([device for device in devices if device.kind == "load"])
        generation = -outline.drawn_by([device for device in devices if device.kind != "load"])
        columns.active[groups] = columns.reactive[groups] = len(part_factors)
        part_factors.append(factors[name])
        if name in profile.reactive_factors:
            columns.reactive[groups] = len(part_factors)
            part_factors.append(profile.reactive_factors[name])
            part_loads += [load.real, 1j * load.imag]
            part_generation += [generation.real, 1j * generation.imag]
        else:
            part_loads.append(load)
            part_generation.append(generation)
    by_part_and_bus = (len(part_factors), len(outline.buses))
    periods = Periods(
        labels=profile.labels,
        hours=profile.hours,
        factors=np.reshape(part_factors, (len(part_factors), len(profile.hours))).T.copy(),
        loads=np.array(part_loads, dtype=complex).reshape(by_part_and_bus),
        generation=np.array(part_generation, dtype=complex).reshape(by_part_and_bus),
        outputs=outputs,
        chronology=profile.chronology,
    )
    return FeederPeriods(periods, columns)
