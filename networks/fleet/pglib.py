"""A pglib-uc JSON file as the sheets of a fleet."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from networks.errors import Fault, Findings, InputError, listed
from networks.tables import limits
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet
from networks.tables.text import read_text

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


def pglib_sheets(path: Path, findings: Findings) -> dict[str, Sheet]:
    reader = _Reader(path.name, findings)
    case = reader.parse(read_text(path, findings))
    hours = reader.field(case, "time_periods", int, "the file")
    units = reader.field(case, "thermal_generators", dict, "the file")
    findings.raise_faults()
    if not 0 < hours <= limits.ROWS:
        raise InputError(Fault(f"time_periods must be 1 to {limits.ROWS:,}, which is the limit", path.name))
    demand = reader.series(case, "demand", hours, "the file")
    reserves = reader.series(case, "reserves", hours, "the file") if "reserves" in case else [0] * len(demand)
    hourly = enumerate(zip(demand, reserves, strict=False), 1)
    tables = {
        "units": list(reader.units(units)),
        "demand": [
            (f"hour {hour}", {"hour": hour, "demand_mw": mw, "reserve_mw": spare}) for hour, (mw, spare) in hourly
        ],
        "cost_points": list(reader.points(units, "piecewise_production", {"mw": "p_mw", "cost": "cost_per_h"})),
        "start_costs": list(reader.points(units, "startup", {"lag": "off_h", "cost": "cost"})),
        "renewables": list(reader.renewables(case, hours)),
    }
    findings.raise_faults()
    unknown = {*case, *(key for unit in units.values() for key in unit)} - {*SECTIONS, *RENAMED, *OTHER_FIELDS}
    if unknown:
        findings.warn(f"ignored: {listed(sorted(unknown))}", path.name)
    return {name: sheet_of(path.name, rows) for name, rows in tables.items() if rows}


class _Reader:
    def __init__(self, label: str, findings: Findings) -> None:
        self._label, self._findings = label, findings

    def parse(self, text: str) -> Any:
        if text.count(",") > limits.CELLS:
            raise limits.past_limit(self._label, "values", limits.CELLS)
        try:
            return json.loads(text, object_pairs_hook=self._without_repeats, parse_int=_whole_number)
        except json.JSONDecodeError as error:
            raise InputError(
                Fault(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}", self._label)
            ) from error
        except RecursionError as error:
            raise limits.past_limit(self._label, "levels of nesting", limits.NESTING) from error

    def _without_repeats(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                self._findings.fault(f"the key '{key}' is repeated", self._label)
            found[key] = value
        return found

    def field(self, owner: Any, key: str, kind: type, where: str) -> Any:
        if isinstance(owner, dict) and isinstance(owner.get(key), kind):
            return owner[key]
        wanted = {int: "a whole number", dict: "an object", list: "a list"}[kind]
        self._findings.fault(f"{where} needs '{key}' as {wanted}", self._label)
        return kind()

    def series(self, owner: Any, key: str, hours: int, where: str) -> list[Any]:
        values = self.field(owner, key, list, where)
        if len(values) != hours:
            self._findings.fault(f"'{key}' of {where} has {len(values)} values for {hours} hours", self._label)
        return values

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
                values = (
                    {column: point.get(field) for field, column in renamed.items()} if isinstance(point, dict) else {}
                )
                yield f"unit {name}, {key} {number}", {"unit": name, **values}

    def renewables(self, case: dict[str, Any], hours: int) -> Rows:
        units = self.field(case, "renewable_generators", dict, "the file") if "renewable_generators" in case else {}
        for name, unit in units.items():
            low, high = (
                self.series(unit, f"power_output_{end}", hours, f"unit {name}") for end in ("minimum", "maximum")
            )
            for hour, (least, most) in enumerate(zip(low, high, strict=False), 1):
                yield f"unit {name}, hour {hour}", {"unit": name, "hour": hour, "min_mw": least, "max_mw": most}


def _whole_number(text: str) -> float:
    """A huge integer would overflow later, so it becomes a float at once."""
    return int(text) if len(text) < 18 else float(text)
