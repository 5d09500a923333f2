"""What must hold before a pandapower network is converted: sound tables, and nothing that we do not model."""

from typing import Any

import pandas as pd

from networks.errors import listed
from networks.pandapower_import.elements import Element, Tables
from networks.pandapower_import.options import FlowOptions

# The modelled tables, and their columns that name a bus.
BUS_COLUMNS = {
    "bus": (),
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    **dict.fromkeys(("switch", "load", "sgen", "gen", "storage", "shunt", "ext_grid"), ("bus",)),
}
FLAG_COLUMNS = ("in_service", "closed", "slack")
# pandapower's own power flow leaves these out too.
NOT_ELECTRICAL = ("controller", "group", "measurement", "poly_cost", "pwl_cost", "protection")
VOLTAGE_DEPENDENCE = (
    "const_z_percent",
    "const_i_percent",
    "const_z_p_percent",
    "const_i_p_percent",
    "const_z_q_percent",
    "const_i_q_percent",
)


def check_network(tables: Tables, options: FlowOptions) -> None:
    _refuse_other_elements(tables)
    _check_controllers(tables, options)
    bus_indices = set(tables.net["bus"].index)
    for table in BUS_COLUMNS:
        index = tables.net[table].index
        if index.has_duplicates:
            repeated = listed(index[index.duplicated()])
            tables.findings.fault(f"the table '{table}' repeats the index {repeated}", tables.label)
        for element in tables.elements(table):
            causes = _bad_values(element, bus_indices)
            if element.in_service:
                causes += _unmodelled_settings(element, options)
            for cause in causes:
                tables.findings.fault(cause, tables.place(element))
    tables.findings.raise_faults()


def _refuse_other_elements(tables: Tables) -> None:
    for table, frame in tables.net.items():
        if not isinstance(frame, pd.DataFrame) or "in_service" not in frame.columns:
            continue
        if table in BUS_COLUMNS or table in NOT_ELECTRICAL or table.startswith(("_", "res_")):
            continue
        running = [element.index for element in tables.running(table)]
        if running:
            tables.findings.fault(f"the element '{table}' is not modelled (index {listed(running)})", tables.label)


def _check_controllers(tables: Tables, options: FlowOptions) -> None:
    if "controller" not in tables.net or not any(tables.running("controller")):
        return
    if options.run_control:
        cause = "run_control = True is not modelled; run the controllers in pandapower, then remove that option"
        tables.findings.fault(cause, f"{tables.label}, user_pf_options")
    else:
        tables.findings.warn("controllers are ignored; taps and set-points are taken as they stand", tables.label)


def _bad_values(element: Element, bus_indices: set[Any]) -> list[str]:
    bus_columns = list(BUS_COLUMNS[element.table])
    needed = []
    if element.table == "switch":
        needed = ["et", "element", "closed"]
        if element.text("et") == "b":
            bus_columns.append("element")
    causes = [f"{key} is missing" for key in (*bus_columns, *needed) if not element.has(key)]
    for key in bus_columns:
        if element.has(key) and element.values[key] not in bus_indices:
            causes.append(f"unknown bus {element.values[key]}")
    for key in FLAG_COLUMNS:
        if element.values.get(key, True) not in (True, False):
            causes.append(f"{key} must be true or false, not '{element.values[key]}'")
    return causes


def _unmodelled_settings(element: Element, options: FlowOptions) -> list[str]:
    idle_values = _idle_values(element, options)
    changed = [key for key, idle in idle_values.items() if element.values.get(key, idle) != idle]
    return [f"{key} = {element.values[key]} is not modelled" for key in changed]


def _idle_values(element: Element, options: FlowOptions) -> dict[str, Any]:
    """Settings that change the physics in ways that we do not model, with the value at which each does nothing."""
    if element.table == "load" and options.voltage_depend_loads:
        return dict.fromkeys(VOLTAGE_DEPENDENCE, 0)
    if element.table in ("gen", "sgen") and options.enforce_q_lims:
        return {"reactive_capability_curve": False}
    if element.table == "shunt":
        return {"step_dependency_table": False}
    if element.table == "switch" and element.text("et") == "b" and element.values.get("closed"):
        return {"z_ohm": 0}
    if element.table == "trafo":
        return {
            "tap_dependency_table": False,
            "tap_dependent_impedance": False,
            "leakage_resistance_ratio_hv": 0.5,
            "leakage_reactance_ratio_hv": 0.5,
        }
    return {}
