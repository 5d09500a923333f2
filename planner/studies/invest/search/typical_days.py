"""A few days that stand for a long profile, and their dispatch carried over to the other days."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from networks.arrays import Floats, Indices
from planner.studies.invest.problem.definition import Plan, Problem, Technology

LEAST_TYPICAL_DAYS = 3
# A unit that gives this share of what it could is not curtailed.
FULL_OUTPUT = 1 - 1e-6


class TypicalDays(NamedTuple):
    """`problem` has only the typical days. `row_of_period` gives, for each period of the profile, its stand-in."""

    problem: Problem
    row_of_period: Indices


def typical_days(problem: Problem, extreme_days: set[int], period_count: int) -> TypicalDays:
    """About `period_count` periods, and the extreme days, each of which stands for itself."""
    days = [np.array(day) for day in problem.days]
    hours = problem.periods.hours
    day_hours = np.array([hours[day].sum() for day in days])
    stand_in = _stand_ins(problem, days, day_hours, extreme_days, period_count)
    chosen = np.unique(stand_in).tolist()
    hours_stood_for = np.bincount(stand_in, day_hours)
    scaled_hours = [hours[days[day]] * hours_stood_for[day] / (day_hours[day] or 1) for day in chosen]
    reduced = problem.over([days[day] for day in chosen], np.concatenate(scaled_hours))

    rows_of_typical = dict(zip(chosen, reduced.chronology.blocks, strict=True))
    rows = [np.resize(rows_of_typical[typical], len(day)) for day, typical in zip(days, stand_in, strict=True)]
    return TypicalDays(reduced, np.concatenate(rows))


def _stand_ins(
    problem: Problem, days: list[Indices], day_hours: Floats, extreme_days: set[int], period_count: int
) -> Indices:
    """By day. Ward's clustering groups the days, and the day nearest each group's mean stands for that group."""
    is_extreme = np.isin(np.arange(len(days)), list(extreme_days))
    # A day that counts for no time may have any stand-in.
    stand_in = np.where(is_extreme, np.arange(len(days)), min(extreme_days))
    usual = np.flatnonzero(~is_extreme & (day_hours > 0))
    length = max(len(day) for day in days)
    count = max(period_count // length, LEAST_TYPICAL_DAYS)
    if len(usual) <= count:
        stand_in[usual] = usual
        return stand_in

    series = _scaled_series(problem)
    shapes = np.array([series[np.resize(days[day], length)].ravel() for day in usual])
    groups = fcluster(linkage(shapes, "ward"), count, "maxclust")
    for group in np.unique(groups):
        members, member_shapes = usual[groups == group], shapes[groups == group]
        mean_shape = np.average(member_shapes, axis=0, weights=day_hours[members])
        distances = np.linalg.norm(member_shapes - mean_shape, axis=1)
        is_short = [len(days[day]) < length for day in members]
        stand_in[members] = members[np.lexsort((distances, is_short))[0]]
    return stand_in


def _scaled_series(problem: Problem) -> Floats:
    """A column for the load, each output and each price, all of about the same size."""
    series = np.column_stack(
        [problem.net_load_kw, *problem.periods.outputs.values(), problem.import_price, problem.export_price]
    )
    scales = np.abs(series).mean(axis=0)
    scales[-2:] = scales[-2:].max()  # the two prices share one scale
    return series / np.where(scales > 0, scales, 1)


def overnight_kwh(typical: TypicalDays, plan: Plan) -> Floats:
    """By device, the energy that it usually holds at the end of a typical day."""
    last_rows = [block[-1] for block in typical.problem.chronology.blocks]
    return np.median(plan.stored_kwh[last_rows], axis=0)


def carried_over(typical: TypicalDays, plan: Plan, window: Problem, rows: Indices, final_kwh: Floats) -> Plan:
    """The dispatch in `window`, which is the periods `rows`, if each day is run as `plan` runs its typical day.

    It keeps to every device's own rules, but may break a limit of the network. Storage begins and ends at `final_kwh`.
    """
    stand_ins = typical.row_of_period[rows]
    carried = replace(Plan.idle(plan.sites, len(rows)), sizes_kw=plan.sizes_kw)
    for device, site in enumerate(plan.sites):
        technology, size_kw = site.technology, float(plan.sizes_kw[device])
        usual_kw, usual_kvar = plan.output_kw[stand_ins, device], plan.reactive_kvar[stand_ins, device]
        if technology.is_capacitor:
            carried.reactive_kvar[:, device] = usual_kvar
            continue
        if technology.is_storage:
            wanted_kwh = plan.stored_kwh[stand_ins, device]
            output_kw, stored_kwh = _following(window, technology, size_kw, wanted_kwh, float(final_kwh[device]))
            carried.stored_kwh[:, device] = stored_kwh
        else:
            available_kw = size_kw * window.availability(technology)
            was_curtailed = usual_kw < FULL_OUTPUT * size_kw * typical.problem.availability(technology)[stand_ins]
            output_kw = np.where(was_curtailed, np.minimum(usual_kw, available_kw), available_kw)
        most_kvar = technology.kvar_per_kw * np.abs(output_kw)
        carried.output_kw[:, device] = output_kw
        carried.reactive_kvar[:, device] = np.clip(usual_kvar, -most_kvar, most_kvar)
    return carried


def _following(
    window: Problem, technology: Technology, size_kw: float, wanted_kwh: Floats, final_kwh: float
) -> tuple[Floats, Floats]:
    """The output and the energy of storage that keeps as near to the wanted energy as its rating allows."""
    one_way = math.sqrt(technology.round_trip_efficiency)
    durations_h = window.chronology.durations_h
    most_gain_kw, most_fall_kw = size_kw * one_way, size_kw / one_way
    hours_left = durations_h.sum() - np.cumsum(durations_h)
    # From these, it can still get back to the final energy in time.
    targets_kwh = np.clip(wanted_kwh, final_kwh - most_gain_kw * hours_left, final_kwh + most_fall_kw * hours_left)
    levels_kwh = [final_kwh]
    for target_kwh, duration_h in zip(targets_kwh.tolist(), durations_h.tolist(), strict=True):
        lowest_kwh = levels_kwh[-1] - most_fall_kw * duration_h
        highest_kwh = levels_kwh[-1] + most_gain_kw * duration_h
        levels_kwh.append(min(max(target_kwh, lowest_kwh), highest_kwh))
    gain_kw = np.diff(levels_kwh) / durations_h
    return np.where(gain_kw > 0, -gain_kw / one_way, -gain_kw * one_way), np.array(levels_kwh[1:])
