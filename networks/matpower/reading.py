"""A MATPOWER case as the sheets of a network, each row remembering its line in the file."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from networks.errors import Findings, listed
from networks.matpower import columns
from networks.matpower.case import ISOLATED, Case, Row
from networks.matpower.writing import SWITCH_REACTANCE_PU
from networks.tables.cells import as_text
from networks.tables.records import sheet_of
from networks.tables.sheet import Sheet

TYPES: dict[float, str] = {1: "pq", 2: "pv", 3: "slack", ISOLATED: "pq"}
# Fields that do not bear on a power flow. Any other unknown field draws a warning.
HARMLESS = ("gencost", "dclinecost", "areas", "gentype", "genfuel", "gen_name", "reserves", "if", "softlims")
READ = ("version", "baseMVA", "bus", "gen", "branch", "dcline", "bus_name", "bus_key", "planner_format")
HIGHEST_VOLTAGE_PU = 2.0
# Positions in a row of mpc.dcline: its status, then the active and reactive power at each end.
DC_STATUS = 2
DC_POWERS = slice(3, 7)

Names = Mapping[float, str]
PlacedRows = Iterator[tuple[int, dict[str, Any]]]


def matpower_sheets(case: Case, findings: Findings) -> dict[str, Sheet]:
    label = case.label
    buses = case.rows("bus", columns.BUS, "VMIN", findings)
    generators = case.rows("gen", columns.GEN, "GEN_STATUS", findings)
    branches = case.rows("branch", columns.BRANCH, "BR_STATUS", findings)
    base_mva = case.number("baseMVA")
    if base_mva is None or not 1e-9 < base_mva < 1e9:
        findings.fault("mpc.baseMVA must be given as one positive number", label)
    _check_other_fields(case, findings)
    findings.raise_faults()
    keys = case.texts("bus_key", len(buses))
    names = {bus["BUS_I"]: key for (_, bus), key in zip(buses, keys, strict=True) if key}
    sources = _sources(buses, {generator["GEN_BUS"] for _, generator in generators if generator["GEN_STATUS"] > 0})
    settings = [("setting", "value"), ("base_mva", base_mva)]
    format_version = case.number("planner_format")
    if format_version is not None:
        settings.append(("format_version", format_version))
    sheets = {
        "buses": sheet_of(label, _bus_rows(case, buses, generators, sources, names, findings)),
        "branches": sheet_of(label, _branch_rows(branches, names, is_our_export=format_version is not None)),
        "settings": Sheet(label, settings),
    }
    if generators:
        sheets["generators"] = sheet_of(label, _generator_rows(generators, sources, names))
    return sheets


def _check_other_fields(case: Case, findings: Findings) -> None:
    for line, link in case.numbers("dcline"):
        if len(link) < DC_POWERS.stop or (link[DC_STATUS] and any(link[DC_POWERS])):
            findings.fault("a DC line carries power here, and DC lines are not modelled", case.label, line)
    if case.has_table("dcline"):
        findings.warn("mpc.dcline is ignored, since its lines carry no power", case.label)
    unknown = [f"mpc.{field}" for field in case.fields if field not in (*READ, *HARMLESS)]
    if unknown:
        findings.warn(f"ignored: {listed(unknown)}", case.label)


def _name(number: float, names: Names) -> str:
    return names.get(number) or as_text(number)


def _sources(buses: list[Row], generating: Collection[float]) -> set[float]:
    """MATPOWER's rule: the reference buses that have a running generator, or else the first pv bus that has.

    Where there is neither, MATPOWER fails, and we keep the reference buses.
    """
    references = [bus["BUS_I"] for _, bus in buses if TYPES.get(bus["BUS_TYPE"]) == "slack"]
    pv_buses = [bus["BUS_I"] for _, bus in buses if TYPES.get(bus["BUS_TYPE"]) == "pv"]
    generating_references = [number for number in references if number in generating]
    generating_pv_buses = [number for number in pv_buses if number in generating]
    return set(generating_references or generating_pv_buses[:1] or references)


def _bus_rows(
    case: Case, buses: list[Row], generators: list[Row], sources: set[float], names: Names, findings: Findings
) -> PlacedRows:
    """As in MATPOWER, a bus's last running generator sets its voltage, and a pv bus with none is pq."""
    any_set_point = {generator["GEN_BUS"]: generator["VG"] for _, generator in generators}
    running_set_points = defaultdict(list)
    for _, generator in generators:
        if generator["GEN_STATUS"] > 0:
            running_set_points[generator["GEN_BUS"]].append(generator["VG"])
    for (line, bus), bus_label in zip(buses, case.texts("bus_name", len(buses)), strict=True):
        number = bus["BUS_I"]
        bus_type = _bus_type(Row(line, bus), sources, case.label, findings)
        if bus_type == "pv" and number not in any_set_point:
            bus_type = "pq"
        running = running_set_points.get(number, [])
        v_set_pu = running[-1] if running else any_set_point.get(number) or bus["VM"]
        if bus_type != "pq" and len(set(running)) > 1:
            cause = f"this bus's generators differ in set-point; the last, {v_set_pu:g} pu, holds"
            findings.warn(cause, case.label, line)
        if bus_type == "slack" and not running:
            findings.warn(f"this source has no running generator; it is held at {v_set_pu:g} pu", case.label, line)
        has_start = bus["VM"] != 1 and 0 < bus["VM"] <= HIGHEST_VOLTAGE_PU
        row = {
            "bus": _name(number, names),
            "type": bus_type,
            "base_kv": bus["BASE_KV"],
            "load_mw": bus["PD"],
            "load_mvar": bus["QD"],
            "shunt_mw": bus["GS"] or None,
            "shunt_mvar": bus["BS"] or None,
            "v_set_pu": v_set_pu if bus_type != "pq" else None,
            "v_min_pu": bus["VMIN"] if bus["VMAX"] else None,
            "v_max_pu": min(bus["VMAX"], HIGHEST_VOLTAGE_PU) or None,
            "angle_deg": bus["VA"] or None,
            "v_start_pu": bus["VM"] if has_start else None,
            "in_service": False if bus["BUS_TYPE"] == ISOLATED else None,
            "label": bus_label,
        }
        yield line, row


def _bus_type(row: Row, sources: set[float], label: str, findings: Findings) -> str:
    line, bus = row
    if bus["BUS_TYPE"] not in TYPES:
        findings.fault(f"the bus type {bus['BUS_TYPE']:g} is not 1, 2, 3 or 4", label, line)
    bus_type = TYPES.get(bus["BUS_TYPE"], "pq")
    if bus_type == "slack" and bus["BUS_I"] not in sources:
        findings.warn("this reference bus has no running generator, so as in MATPOWER it is no source", label, line)
        return "pv"
    if bus_type == "pv" and bus["BUS_I"] in sources:
        findings.warn("no reference bus has a running generator, so as in MATPOWER this bus is the source", label, line)
        return "slack"
    return bus_type


def _branch_rows(branches: list[Row], names: Names, *, is_our_export: bool) -> PlacedRows:
    for line, branch in branches:
        has_no_tap = not branch["TAP"] and not branch["SHIFT"]
        is_switch = is_our_export and has_no_tap and not branch["BR_R"] and branch["BR_X"] == SWITCH_REACTANCE_PU
        row = {
            "from_bus": _name(branch["F_BUS"], names),
            "to_bus": _name(branch["T_BUS"], names),
            "r_pu": branch["BR_R"],
            "x_pu": 0.0 if is_switch else branch["BR_X"],
            "b_pu": branch["BR_B"] or None,
            "rating_mva": branch["RATE_A"] or None,
            "tap": branch["TAP"] or None,
            "shift_deg": branch["SHIFT"] or None,
            "in_service": branch["BR_STATUS"],
        }
        yield line, row


def _generator_rows(generators: list[Row], sources: set[float], names: Names) -> PlacedRows:
    """As in MATPOWER, the first running generator at a source takes up the balance, and the others keep their PG."""
    running_counts = Counter(generator["GEN_BUS"] for _, generator in generators if generator["GEN_STATUS"] > 0)
    balanced: set[float] = set()
    for line, generator in generators:
        number = generator["GEN_BUS"]
        row = {
            "bus": _name(number, names),
            "p_mw": generator["PG"],
            "q_mvar": generator["QG"],
            "q_min_mvar": generator["QMIN"],
            "q_max_mvar": generator["QMAX"],
            "in_service": generator["GEN_STATUS"] > 0,
        }
        if row["in_service"] and number in sources and running_counts[number] > 1:
            row["is_source"] = number not in balanced
            balanced.add(number)
        yield line, row
