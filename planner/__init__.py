"""Site and size distributed generation, with a proven distance from the best plan.

The names in `__all__` are the whole public interface. Each is imported on first use, to keep start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from networks.errors import ConvergenceError, Fault, InputError
    from planner.case_files import CaseList, CheckResult, ExportResult, cases, check, export, read_network
    from planner.operation.flow_study import FlowResult, flow
    from planner.operation.rank_study import RankResult, rank
    from planner.placement.public_model import PlacementModel, placement_model
    from planner.placement.result import PlaceResult
    from planner.placement.study import place
    from planner.results import Violation

__all__ = [
    "CaseList",
    "CheckResult",
    "ConvergenceError",
    "ExportResult",
    "Fault",
    "FlowResult",
    "InputError",
    "PlaceResult",
    "PlacementModel",
    "RankResult",
    "Violation",
    "cases",
    "check",
    "export",
    "flow",
    "place",
    "placement_model",
    "rank",
    "read_network",
]

_HOMES = {
    "networks.errors": "ConvergenceError Fault InputError",
    "planner.case_files": "CaseList CheckResult ExportResult cases check export read_network",
    "planner.operation.flow_study": "FlowResult flow",
    "planner.operation.rank_study": "RankResult rank",
    "planner.placement.public_model": "PlacementModel placement_model",
    "planner.placement.result": "PlaceResult",
    "planner.placement.study": "place",
    "planner.results": "Violation",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'planner' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
