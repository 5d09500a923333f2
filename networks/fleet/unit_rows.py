"""One unit from its row and its rows in the other tables, checked for sense."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from networks.fleet.model import LONG_AGO_H, Unit
from networks.fleet.schema import EMISSION_COLUMNS
from networks.tables.records import Record, Records

COST_KEYS = ("cost_a_per_h", "cost_b_per_mwh", "cost_c_per_mw2h")
START_STOP_KEYS = ("startup_limit_mw", "shutdown_limit_mw")
LIMIT_KEYS = ("ramp_up_mw_per_h", "ramp_down_mw_per_h", *START_STOP_KEYS)
ROUNDING_MW = 1e-6
MOST_VALVE_POINTS = 200
LARGEST_EXPONENT = 50


def build_unit(row: Record, tables: Mapping[str, Records], related: Mapping[str, Sequence[Record]]) -> Unit:
    """`related` holds this unit's rows in each of the other tables."""
    units = tables["units"]
    _check_figures(row, units)
    has_cost = related["cost_points"] or any(row.given(key) for key in COST_KEYS)
    if not has_cost and units.misheaded.isdisjoint(COST_KEYS):
        units.fault(row, "cost_b_per_mwh", "the unit has no fuel cost; give one here, or in cost_points")
    emission = tuple(row.get(column.key, 0.0) for column in EMISSION_COLUMNS)
    return Unit(
        name=row["unit"],
        p_min_mw=row["p_min_mw"],
        p_max_mw=row["p_max_mw"],
        cost=(row.get("cost_a_per_h", 0.0), row.get("cost_b_per_mwh", 0.0), row.get("cost_c_per_mw2h", 0.0)),
        valve=(abs(row.get("valve_e_per_h", 0.0)), abs(row.get("valve_f_rad_per_mw", 0.0))),
        cost_points=_cost_points(row, related["cost_points"], tables),
        emission=emission if any(column.key in row for column in EMISSION_COLUMNS) else None,
        zones=_zones(row, related["zones"], tables),
        p_initial_mw=row.get("p_initial_mw"),
        min_up_h=max(int(row.get("min_up_h", 1)), 1),
        min_down_h=max(int(row.get("min_down_h", 1)), 1),
        start_costs=_start_costs(row, related["start_costs"], tables),
        initial_status_h=_initial_status_h(row, units),
        must_run=row.get("must_run", False),
        **{key: row[key] for key in LIMIT_KEYS if key in row},
    )


def _check_figures(row: Record, units: Records) -> None:
    min_mw = row["p_min_mw"]
    max_mw = row["p_max_mw"]
    if min_mw > max_mw:
        units.fault(row, "p_min_mw", f"the minimum, {min_mw:g} MW, is above the maximum, {max_mw:g} MW")
    if abs(row.get("valve_f_rad_per_mw", 0)) * (max_mw - min_mw) > math.pi * MOST_VALVE_POINTS:
        units.fault(row, "valve_f_rad_per_mw", f"this gives more than {MOST_VALVE_POINTS} valve points")
    if row.get("em_lambda_per_mw", 0) * max_mw > LARGEST_EXPONENT:
        units.fault(row, "em_lambda_per_mw", "this makes the emission enormous; is it for per-unit power?")
    for key in START_STOP_KEYS:
        if row.get(key, math.inf) < min_mw:
            units.fault(row, key, f"this is below the unit's minimum of {min_mw:g} MW")


def _zones(unit: Record, rows: Sequence[Record], tables: Mapping[str, Records]) -> tuple[tuple[float, float], ...]:
    min_mw = unit["p_min_mw"]
    max_mw = unit["p_max_mw"]
    rows = sorted(rows, key=lambda row: row["zone_low_mw"])
    last_end_mw = -math.inf
    for row in rows:
        outside = [key for key in ("zone_low_mw", "zone_high_mw") if not min_mw <= row[key] <= max_mw]
        if row["zone_low_mw"] >= row["zone_high_mw"]:
            tables["zones"].fault(row, "zone_low_mw", "the zone's lower end is not below its upper end")
        elif outside and min_mw <= max_mw:
            cause = f"{row[outside[0]]:g} MW is outside the unit's range, {min_mw:g} to {max_mw:g} MW"
            tables["zones"].fault(row, outside[0], cause)
        elif row["zone_low_mw"] < last_end_mw:
            tables["zones"].fault(row, "zone_low_mw", "this zone overlaps another of the same unit")
        last_end_mw = row["zone_high_mw"]
    return tuple((row["zone_low_mw"], row["zone_high_mw"]) for row in rows)


def _cost_points(
    unit: Record, rows: Sequence[Record], tables: Mapping[str, Records]
) -> tuple[tuple[float, float], ...]:
    if not rows:
        return ()
    table = tables["cost_points"]
    rows = sorted(rows, key=lambda row: row["p_mw"])
    given = [key for key in (*COST_KEYS, "valve_e_per_h") if unit.get(key)]
    if given:
        tables["units"].fault(unit, given[0], "the unit also has cost points; give its fuel cost one way")
    for row, limit, word in ((rows[0], unit["p_min_mw"], "first"), (rows[-1], unit["p_max_mw"], "last")):
        if abs(row["p_mw"] - limit) > ROUNDING_MW and unit["p_min_mw"] <= unit["p_max_mw"]:
            table.fault(row, "p_mw", f"the unit's {word} cost point must be at its limit of {limit:g} MW")
    for before, row in pairwise(rows):
        if row["p_mw"] == before["p_mw"] and row["cost_per_h"] != before["cost_per_h"]:
            table.fault(row, "p_mw", "the unit has two costs at this output")
    return tuple({row["p_mw"]: row["cost_per_h"] for row in rows}.items())


def _start_costs(unit: Record, rows: Sequence[Record], tables: Mapping[str, Records]) -> tuple[tuple[int, float], ...]:
    if not rows:
        hot = unit.get("hot_start_cost", 0.0)
        cold = unit.get("cold_start_cost", hot)
        if cold < hot:
            tables["units"].fault(unit, "cold_start_cost", "a cold start cannot cost less than a hot one")
        cold_from_h = int(max(unit.get("min_down_h", 1), 1) + unit.get("cold_start_h", 0)) + 1
        return ((1, hot), (cold_from_h, cold)) if cold > hot else ((1, hot),)
    given = [key for key in ("hot_start_cost", "cold_start_cost") if unit.get(key)]
    if given:
        tables["units"].fault(unit, given[0], "the unit also has rows in start_costs; give its start cost one way")
    rows = sorted(rows, key=lambda row: row["off_h"])
    for before, row in pairwise(rows):
        if row["off_h"] == before["off_h"]:
            tables["start_costs"].fault(row, "off_h", "the unit has two start costs for this time off")
        elif row["cost"] < before["cost"]:
            tables["start_costs"].fault(row, "cost", "a start cannot cost less after a longer time off")
    return tuple((int(row["off_h"]), row["cost"]) for row in rows)


def _initial_status_h(row: Record, units: Records) -> int:
    output = row.get("p_initial_mw")
    status_h = int(row.get("initial_status_h", LONG_AGO_H if output else -LONG_AGO_H))
    if status_h == 0:
        units.fault(row, "initial_status_h", "0 is neither on nor off; give hours on, or minus the hours off")
    elif status_h < 0 and output:
        units.fault(row, "p_initial_mw", "the unit is off before hour 1, so this must be 0")
    elif status_h > 0 and output is not None and output > row["p_max_mw"] + ROUNDING_MW:
        units.fault(row, "p_initial_mw", "this is above the unit's maximum")
    return status_h
