"""A pglib-uc JSON file as the sheets of a fleet."""

from collections.abc import Iterator
from typing import Any

from networks.errors import Fault, Findings, InputError, listed
from networks.tables import limits
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet

RENAMED = {
    "power_output_minimum": "p_min_mw",
    "power_output_maximum": "p_max_mw",
    "ramp_up_limit": "ramp_up_mw_per_h",
    "ramp_down_limit": "ramp_down_mw_per_h",
    "ramp_startup_limit": "startup_limit_mw",
    "ramp_shutdown_limit": "shutdown_limit_mw",
    "time_up_minimum": "min_up_h",
    "time_down_minimum": "min_down_h",
    "power_output_t0": "p_initial_mw",
    "must_run": "must_run",
}
OTHER_FIELDS = ("name", "unit_on_t0", "time_up_t0", "time_down_t0", "startup", "piecewise_production")
SECTIONS = ("time_periods", "demand", "reserves", "thermal_generators", "renewable_generators")
Rows = Iterator[tuple[str, dict[str, Any]]]
KIND_NAMES = {int: "a whole number", dict: "an object", list: "a list"}


def is_pglib(document: object) -> bool:
    return isinstance(document, dict) and ("time_periods" in document or "thermal_generators" in document)


def pglib_sheets(case: dict[str, Any], label: str, findings: Findings) -> dict[str, Sheet]:
    reader = _Reader(label, findings)
    hours = reader.field(case, "time_periods", int, "the file")
    units = reader.field(case, "thermal_generators", dict, "the file")
    findings.raise_faults()
    if not 0 < hours <= limits.ROWS:
        raise InputError(Fault(f"time_periods must be 1 to {limits.ROWS:,}, which is the limit", label))
    tables = {
        "demand": list(reader.demand(case, hours)),
        "units": list(reader.units(units)),
        "cost_points": list(reader.points(units, "piecewise_production", {"mw": "p_mw", "cost": "cost_per_h"})),
        "start_costs": list(reader.points(units, "startup", {"lag": "off_h", "cost": "cost"})),
        "renewables": list(reader.renewables(case, hours)),
    }
    findings.raise_faults()
    unit_fields = {key for unit in units.values() for key in unit}
    unknown = {*case, *unit_fields} - {*SECTIONS, *RENAMED, *OTHER_FIELDS}
    if unknown:
        findings.warn(f"ignored: {listed(sorted(unknown))}", label)
    return {name: sheet_of(label, rows) for name, rows in tables.items() if rows}


class _Reader:
    def __init__(self, label: str, findings: Findings) -> None:
        self._label = label
        self._findings = findings

    def field(self, owner: Any, key: str, kind: type, where: str) -> Any:
        if isinstance(owner, dict) and isinstance(owner.get(key), kind):
            return owner[key]
        self._findings.fault(f"{where} needs '{key}' as {KIND_NAMES[kind]}", self._label)
        return kind()

    def series(self, owner: Any, key: str, hours: int, where: str) -> list[Any]:
        values = self.field(owner, key, list, where)
        if len(values) != hours:
            self._findings.fault(f"'{key}' of {where} has {len(values)} values for {hours} hours", self._label)
        return values

    def demand(self, case: dict[str, Any], hours: int) -> Rows:
        demands_mw = self.series(case, "demand", hours, "the file")
        reserves_mw = self.series(case, "reserves", hours, "the file") if "reserves" in case else [0] * hours
        for hour, (demand_mw, reserve_mw) in enumerate(zip(demands_mw, reserves_mw, strict=False), 1):
            yield f"hour {hour}", {"hour": hour, "demand_mw": demand_mw, "reserve_mw": reserve_mw}

    def units(self, units: dict[str, Any]) -> Rows:
        for name, unit in units.items():
            where = f"unit {name}"
            on = self.field(unit, "unit_on_t0", int, where)
            if not isinstance(unit, dict):
                continue
            hours = self.field(unit, "time_up_t0" if on else "time_down_t0", int, where)
            if on not in (0, 1) or hours < 1:
                self._findings.fault(f"{where} must have been on (1) or off (0) for at least an hour", self._label)
            row = {column: unit.get(key) for key, column in RENAMED.items()}
            yield where, {"unit": name, **row, "initial_status_h": hours if on else -hours}

    def points(self, units: dict[str, Any], key: str, renamed: dict[str, str]) -> Rows:
        for name, unit in units.items():
            for number, point in enumerate(self.field(unit, key, list, f"unit {name}"), 1):
                row = {"unit": name}
                if isinstance(point, dict):
                    row |= {column: point[field] for field, column in renamed.items() if field in point}
                yield f"unit {name}, {key} {number}", row

    def renewables(self, case: dict[str, Any], hours: int) -> Rows:
        if "renewable_generators" not in case:
            return
        for name, unit in self.field(case, "renewable_generators", dict, "the file").items():
            least_mw = self.series(unit, "power_output_minimum", hours, f"unit {name}")
            greatest_mw = self.series(unit, "power_output_maximum", hours, f"unit {name}")
            for hour, (min_mw, max_mw) in enumerate(zip(least_mw, greatest_mw, strict=False), 1):
                yield f"unit {name}, hour {hour}", {"unit": name, "hour": hour, "min_mw": min_mw, "max_mw": max_mw}
