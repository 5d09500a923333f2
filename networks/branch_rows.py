"""One branch's row, in any of its allowed forms, as the attributes of its edge."""

import math
from collections.abc import Mapping
from typing import Any

from networks.tables.records import Record, Records

COPIED = ("name", "shift_deg", "in_service", "switchable", "length_km")
# Where a row gives the same impedance twice, one of the two has been rounded for print.
ROUNDING = 0.02
LAST_PRINTED_DIGIT_PU = 1e-4
IMPEDANCE_FORMS = (("r_ohm", "r_pu", "r_ohm_per_km"), ("x_ohm", "x_pu", "x_ohm_per_km"))

WHERE_TO_GIVE_THE_VOLTAGE = "add a column base_kv here or on the buses sheet, or that setting on the settings sheet"


def branch_attributes(
    record: Record, rows: Records, start: Mapping[str, Any], end: Mapping[str, Any], case_mva: float | None
) -> dict[str, Any]:
    """Ohms stay ohms and per-unit values keep their base; the other forms turn into one of the two."""
    edge = {key: record[key] for key in COPIED if key in record}
    edge |= {key: record[key] for key in ("tap", "rating_kva", "rating_a") if record.get(key)}
    physical = _physical_values(record, rows)
    base_mva = record.get("base_mva", case_mva)
    per_unit = _per_unit_values(record, rows, base_mva)
    if per_unit and base_mva != case_mva:
        edge["base_mva"] = base_mva
    levels_kv = (start.get("base_kv"), end.get("base_kv"))
    base_kv = _referred_voltage_kv(record, rows, levels_kv)
    if record.get("base_kv") and (base_kv, base_kv) != levels_kv:
        edge["base_kv"] = base_kv
    if base_kv is None and any(physical.values()):
        _fault_no_voltage(record, rows, next(iter(physical)), levels_kv)
    if "rating_a" in edge and not start.get("base_kv"):
        _fault_amperes_without_voltage(record, rows, levels_kv)
    for ohm_key, pu_key, per_km_key in IMPEDANCE_FORMS:
        if ohm_key in physical and pu_key in per_unit:
            ohm = physical[ohm_key]
            pu = per_unit.pop(pu_key)
            base_ohm = base_kv**2 / base_mva if base_kv and base_mva else math.nan
            if abs(pu * base_ohm - ohm) > ROUNDING * abs(ohm) + LAST_PRINTED_DIGIT_PU * base_ohm:
                rows.fault(record, pu_key, f"disagrees with the {ohm:g} ohm in the same row; keep one of them")
        if not (record.given(ohm_key) or record.given(pu_key) or record.given(per_km_key)):
            key = next(key for key in (ohm_key, pu_key, per_km_key) if rows.has(key))
            rows.fault(record, key, "a value is needed here")
    if physical.get("b_us") and per_unit.get("b_pu"):
        rows.fault(record, "b_pu", "the charging is given twice; keep one of them")
    return edge | physical | per_unit


def _referred_voltage_kv(record: Record, rows: Records, levels_kv: tuple[float | None, float | None]) -> float | None:
    """The voltage to which the row's ohms refer: its own, or else the one that its buses share."""
    from_kv, to_kv = levels_kv
    stated_kv = record.get("base_kv")
    if not stated_kv:
        return from_kv if from_kv == to_kv else None
    if stated_kv not in levels_kv and any(levels_kv):
        rows.fault(record, "base_kv", f"{stated_kv:g} kV is the voltage of neither of its buses")
    return stated_kv


def _physical_values(record: Record, rows: Records) -> dict[str, float]:
    values = {}
    for key in ("r_ohm", "x_ohm", "b_us"):
        if key in record:
            values[key] = record[key]
        if f"{key}_per_km" not in record:
            continue
        if "length_km" in record:
            total = record[f"{key}_per_km"] * record["length_km"]
            if not math.isclose(values.setdefault(key, total), total, rel_tol=ROUNDING):
                rows.fault(record, key, f"disagrees with {key}_per_km times the length, {total:g}")
        elif key not in record and not record.given("length_km") and rows.require("length_km"):
            rows.fault(record, "length_km", "a value for each unit of length needs the length")
    return values


def _per_unit_values(record: Record, rows: Records, base_mva: float | None) -> dict[str, float]:
    values = {key: record[key] for key in ("r_pu", "x_pu", "b_pu", "g_pu") if key in record}
    if "half_b_pu" in record:
        total = 2 * record["half_b_pu"]
        if not math.isclose(values.setdefault("b_pu", total), total, rel_tol=ROUNDING):
            rows.fault(record, "half_b_pu", "is not half of b_pu; keep one of them")
    if base_mva is None and any(values.values()) and not record.given("base_mva"):
        rows.findings.fault(
            "per-unit values need their base: add a column base_mva, or that setting on the settings sheet. "
            "If these values are ohms, head them r_ohm and x_ohm",
            *rows.place(rows.header_row, rows.column_labels.get(next(iter(values)))),
        )
    return values


def _fault_no_voltage(record: Record, rows: Records, key: str, levels_kv: tuple[float | None, ...]) -> None:
    if all(levels_kv):
        cause = (
            f"this branch joins {levels_kv[0]:g} kV to {levels_kv[1]:g} kV, so its ohms could refer to either side; "
            "give that side's voltage in a column base_kv, or the impedance in per unit"
        )
        rows.fault(record, key, cause)
    elif any(levels_kv):
        rows.fault(record, key, "ohms need the base_kv of both buses, and one has none")
    else:
        cause = f"ohms need a voltage: {WHERE_TO_GIVE_THE_VOLTAGE}"
        rows.findings.fault(cause, *rows.place(rows.header_row, rows.column_labels.get(key)))


def _fault_amperes_without_voltage(record: Record, rows: Records, levels_kv: tuple[float | None, ...]) -> None:
    """Where neither bus has a voltage, the fault is the header's, so that it is not repeated for every row."""
    if any(levels_kv):
        rows.fault(record, "rating_a", "a rating in amperes needs the base_kv of the from bus")
    else:
        cause = f"amperes need a voltage: {WHERE_TO_GIVE_THE_VOLTAGE}"
        rows.findings.fault(cause, *rows.place(rows.header_row, rows.column_labels.get("rating_a")))
