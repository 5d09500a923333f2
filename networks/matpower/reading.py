"""A MATPOWER case as the sheets of a network, each row remembering its line in the file."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from networks.errors import Findings, listed
from networks.matpower import columns
from networks.matpower.interpreter import evaluate_case
from networks.matpower.values import Matrix
from networks.tables.cells import as_text
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet
from networks.tables.text import read_text

TYPES: dict[float, str] = {1: "pq", 2: "pv", 3: "slack", 4: "pq"}
# Fields that do not bear on a power flow. Any other unknown field draws a warning.
HARMLESS = ("gencost", "dclinecost", "areas", "gentype", "genfuel", "gen_name", "reserves", "if", "softlims")
READ = ("version", "baseMVA", "bus", "gen", "branch", "dcline", "bus_name", "bus_key", "planner_format")
Rows = list[tuple[int, dict[str, float]]]


def matpower_sheets(path: Path, findings: Findings) -> dict[str, Sheet]:
    return sheets_from_text(read_text(path, findings), path.name, findings)


def sheets_from_text(text: str, label: str, findings: Findings) -> dict[str, Sheet]:
    case = evaluate_case(text, label)
    buses = _rows(case, "bus", columns.BUS, "VMIN", label, findings)
    units = _rows(case, "gen", columns.GEN, "GEN_STATUS", label, findings)
    branches = _rows(case, "branch", columns.BRANCH, "BR_STATUS", label, findings)
    base = case.get("baseMVA")
    if not isinstance(base, Matrix) or base.values.size != 1 or not 1e-9 < base.values[0, 0] < 1e9:
        findings.fault("mpc.baseMVA must be given as one positive number", label)
    _check_other_fields(case, label, findings)
    findings.raise_faults()
    keys = _texts(case, "bus_key", len(buses))
    names = {row["BUS_I"]: key for (_, row), key in zip(buses, keys, strict=True) if key}
    labels = _texts(case, "bus_name", len(buses))
    settings = [("setting", "value"), ("base_mva", float(case["baseMVA"].values[0, 0]))]
    if isinstance(stamp := case.get("planner_format"), Matrix) and stamp.values.size == 1:
        settings.append(("format_version", float(stamp.values[0, 0])))
    sheets = {
        "buses": sheet_of(label, _bus_rows(buses, units, names, labels, label, findings)),
        "branches": sheet_of(label, ((line, _branch_row(row, names)) for line, row in branches)),
        "settings": Sheet(label, settings),
    }
    if units:
        sheets["generators"] = sheet_of(label, ((line, _unit_row(row, names)) for line, row in units))
    return sheets


def _rows(
    case: Mapping[str, Any], field: str, numbers: Mapping[str, int], last: str, label: str, findings: Findings
) -> Rows:
    table = case.get(field)
    if not isinstance(table, Matrix) or (field != "gen" and not table.values.size):
        findings.fault(f"the table mpc.{field} is missing or empty", label)
        return []
    lines = table.lines or [1] * len(table.values)
    if table.values.size and table.values.shape[1] < numbers[last]:
        findings.fault(f"mpc.{field} needs at least {numbers[last]} columns", label, lines[0])
        return []
    names = [name for name, number in numbers.items() if number <= numbers[last]]
    rows = table.values[:, : len(names)].astype(float).tolist() if table.values.size else []
    return [(line, dict(zip(names, row, strict=True))) for line, row in zip(lines, rows, strict=False)]


def _check_other_fields(case: Mapping[str, Any], label: str, findings: Findings) -> None:
    links = case.get("dcline")
    if isinstance(links, Matrix) and links.values.size:
        for line, row in zip(links.lines or [1] * len(links.values), links.values, strict=True):
            if len(row) < 7 or (row[2] and row[3:7].any()):
                findings.fault("a DC line carries power here, and DC lines are not modelled", label, line)
        findings.warn("mpc.dcline is ignored, since its lines carry no power", label)
    if unknown := [f"mpc.{field}" for field in case if field not in (*READ, *HARMLESS)]:
        findings.warn(f"ignored: {listed(unknown)}", label)


def _texts(case: Mapping[str, Any], field: str, count: int) -> list[str | None]:
    cells = case.get(field)
    if not isinstance(cells, list) or len(cells) != count:
        return [None] * count
    return [cell if isinstance(cell, str) else None for cell in cells]


def _name(number: float, names: Mapping[float, str]) -> str:
    return names.get(number) or as_text(number)


def _bus_rows(
    buses: Rows, units: Rows, names: Mapping[float, str], labels: list[str | None], label: str, findings: Findings
) -> Iterator[tuple[int, dict[str, Any]]]:
    """As in MATPOWER, a bus's last running generator sets its voltage, and a pv bus with none is pq."""
    any_set_point = {unit["GEN_BUS"]: unit["VG"] for _, unit in units}
    running_set_points = defaultdict(list)
    for _, unit in units:
        if unit["GEN_STATUS"] > 0:
            running_set_points[unit["GEN_BUS"]].append(unit["VG"])
    sources = _sources([row for _, row in buses], running_set_points)
    for (line, row), bus_label in zip(buses, labels, strict=True):
        if row["BUS_TYPE"] not in TYPES:
            findings.fault(f"the bus type {row['BUS_TYPE']:g} is not 1, 2, 3 or 4", label, line)
        bus_type = TYPES.get(row["BUS_TYPE"], "pq")
        running = running_set_points.get(row["BUS_I"], [])
        v_set = running[-1] if running else any_set_point.get(row["BUS_I"]) or row["VM"]
        if bus_type == "slack" and row["BUS_I"] not in sources:
            findings.warn("this reference bus has no running generator, so as in MATPOWER it is no source", label, line)
            bus_type = "pv"
        elif bus_type == "pv" and row["BUS_I"] in sources:
            findings.warn(
                "no reference bus has a running generator, so as in MATPOWER this bus is the source", label, line
            )
            bus_type = "slack"
        if bus_type == "pv" and row["BUS_I"] not in any_set_point:
            bus_type = "pq"
        if bus_type != "pq" and len(set(running)) > 1:
            findings.warn(f"this bus's generators differ in set-point; the last, {v_set:g} pu, holds", label, line)
        if bus_type == "slack" and not running:
            findings.warn(f"this source has no running generator; it is held at {v_set:g} pu", label, line)
        yield (
            line,
            {
                "bus": _name(row["BUS_I"], names),
                "type": bus_type,
                "base_kv": row["BASE_KV"],
                "load_mw": row["PD"],
                "load_mvar": row["QD"],
                "shunt_mw": row["GS"] or None,
                "shunt_mvar": row["BS"] or None,
                "v_set_pu": v_set if bus_type != "pq" else None,
                "v_min_pu": row["VMIN"] if row["VMAX"] else None,
                "v_max_pu": min(row["VMAX"], 2.0) or None,
                "angle_deg": row["VA"] or None,
                "v_start_pu": row["VM"] if row["VM"] != 1 and 0 < row["VM"] <= 2 else None,
                "in_service": False if row["BUS_TYPE"] == 4 else None,
                "label": bus_label,
            },
        )


def _sources(buses: list[dict[str, float]], running: Collection[float]) -> set[float]:
    """MATPOWER's rule: the reference buses that have a running generator, or else the first pv bus that has.

    Where there is neither, MATPOWER fails, and we keep the reference buses.
    """
    references, held = (
        [row["BUS_I"] for row in buses if TYPES.get(row["BUS_TYPE"]) == kind] for kind in ("slack", "pv")
    )
    return set(
        [bus for bus in references if bus in running] or [bus for bus in held if bus in running][:1] or references
    )


def _branch_row(row: Mapping[str, float], names: Mapping[float, str]) -> dict[str, Any]:
    return {
        "from_bus": _name(row["F_BUS"], names),
        "to_bus": _name(row["T_BUS"], names),
        "r_pu": row["BR_R"],
        "x_pu": row["BR_X"],
        "b_pu": row["BR_B"] or None,
        "rating_mva": row["RATE_A"] or None,
        "tap": row["TAP"] or None,
        "shift_deg": row["SHIFT"] or None,
        "in_service": row["BR_STATUS"],
    }


def _unit_row(row: Mapping[str, float], names: Mapping[float, str]) -> dict[str, Any]:
    return {
        "bus": _name(row["GEN_BUS"], names),
        "p_mw": row["PG"],
        "q_mvar": row["QG"],
        "q_min_mvar": row["QMIN"],
        "q_max_mvar": row["QMAX"],
        "in_service": row["GEN_STATUS"] > 0,
    }
