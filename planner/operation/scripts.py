"""A plan written for the user's own tool, as an OpenDSS script."""

from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from networks.arguments import argument
from networks.errors import Findings
from networks.opendss.network import FeederNetwork
from planner.framework.outputs import check_destination, output_paths, write_file
from planner.framework.results import Result
from planner.operation.conditions import PreparedCase
from planner.operation.plans import Plan

Options = TypeVar("Options", bound=Any)
Written = TypeVar("Written", bound=Result)


def with_script_named(options: Options) -> Options:
    """An `output` that ends in .dss asks for the script, and not for a report."""
    paths = output_paths(options)
    script = next((path for path in paths if path.suffix.lower() == ".dss"), None)
    if script is None or options.write_dss is not None:
        return options
    return replace(options, write_dss=script, output=[path for path in paths if path != script])


def check_script_destination(options: Any, case: PreparedCase, findings: Findings) -> None:
    if options.write_dss is None:
        return
    if not isinstance(case.network, FeederNetwork):
        cause = f"a .dss plan adds units to an OpenDSS feeder, and {case.network.name} is not one"
        findings.fault(cause, argument("write_dss"))
    elif Path(options.write_dss).suffix.lower() != ".dss":
        findings.fault(f"a script's name ends in .dss, and '{options.write_dss}' does not", argument("write_dss"))
    else:
        check_destination(Path(options.write_dss).expanduser(), "write_dss", case.network.files, findings)


def with_script_written(result: Written, options: Any, case: PreparedCase, plan: Plan | None) -> Written:
    """The result with the script among its files. If that cannot be written at all, it says so and survives."""
    if options.write_dss is None:
        return result
    if plan is None:
        return replace(
            result, warnings=(*result.warnings, f"there is no plan, so '{options.write_dss}' was not written")
        )
    network = case.network
    assert isinstance(network, FeederNetwork)
    power_kva = [complex(unit.technology.rated_power(unit.size)) * network.layout.base_kva for unit in plan.devices]
    text = network.plan_script(plan.sites, power_kva, controls_act=case.conditions.controls == "active")
    warnings = list(result.warnings)
    try:
        written = write_file(Path(options.write_dss).expanduser(), text.encode(), warnings)
    except OSError as error:
        warnings.append(f"the script could not be written anywhere: {error}")
        return replace(result, warnings=tuple(warnings), writing_failed=True)
    return replace(result, files=(*result.files, written), warnings=tuple(warnings))
