"""The options of pandapower's power flow that a network carries in `user_pf_options`."""

from dataclasses import dataclass, fields
from typing import Any

from networks.pandapower_import.elements import Tables

# These steer pandapower's solver, or concern only elements that are refused anyway.
WITHOUT_EFFECT = (
    "algorithm",
    "check_connectivity",
    "copy_constraints_to_ppc",
    "init",
    "init_results",
    "init_va_degree",
    "init_vm_pu",
    "lightsim2grid",
    "max_iteration",
    "numba",
    "only_v_results",
    "permc_spec",
    "recycle",
    "switch_rx_ratio",
    "tdpf_delay_s",
    "tdpf_update_r_theta",
    "tolerance_mva",
    "trafo3w_losses",
    "use_umfpack",
    "v_debug",
)
# The only values that are modelled.
ALLOWED: dict[str, tuple[Any, ...]] = {
    "ac": (True,),
    "delta": (0,),
    "delta_q": (0,),
    "distributed_slack": (False,),
    "mode": ("pf",),
    "tdpf": (False,),
    "trafo_loading": ("current", "power"),
    "trafo_model": ("t", "pi"),
}


@dataclass(frozen=True)
class FlowOptions:
    """The options that are honoured, with pandapower's names and defaults."""

    calculate_voltage_angles: bool = True
    consider_line_temperature: bool = False
    enforce_p_lims: bool = False
    enforce_q_lims: bool = False
    neglect_open_switch_branches: bool = False
    run_control: bool = False
    trafo_loading: str = "current"
    trafo_model: str = "t"
    voltage_depend_loads: bool = True


def read_options(tables: Tables) -> FlowOptions:
    place = f"{tables.label}, user_pf_options"
    honoured = {field.name for field in fields(FlowOptions)}
    chosen = {}
    for name, value in tables.net.get("user_pf_options", {}).items():
        if name in ALLOWED and value not in ALLOWED[name]:
            tables.findings.fault(f"{name} = {value} is not modelled; remove that option", place)
        elif name in honoured:
            chosen[name] = value
        elif name not in ALLOWED and name not in WITHOUT_EFFECT:
            tables.findings.warn(f"'{name}' is not an option of pandapower's power flow, so it is ignored", place)
    return FlowOptions(**chosen)
