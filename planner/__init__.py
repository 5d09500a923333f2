"""Plan distributed generation and schedule thermal units, with a proven distance from the best answer.

The names in `__all__` are the whole public interface. Each is imported on first use, to keep start-up quick.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from metaheuristics.functions.function import Function
    from networks.errors import ConvergenceError, Fault, InputError
    from planner.capacity.result import HostingResult
    from planner.capacity.study import hosting
    from planner.case_files import CaseList, CheckResult, cases, check, read_network
    from planner.cases.profile import profile
    from planner.cases.profile_result import ProfileResult
    from planner.commitment.public_model import CommitmentModel, commitment_model
    from planner.commitment.result import CommitResult
    from planner.commitment.study import commit
    from planner.comparison.algorithms import AlgorithmList, algorithms
    from planner.comparison.result import CompareResult
    from planner.comparison.single_run import MinimiseResult, minimise
    from planner.comparison.study import compare
    from planner.dispatch.public_model import DispatchModel, dispatch_model
    from planner.dispatch.result import DispatchResult
    from planner.dispatch.study import dispatch
    from planner.exporting import ExportResult, export
    from planner.fronts.result import ParetoResult
    from planner.fronts.study import pareto
    from planner.operation.flow_result import FlowResult
    from planner.operation.flow_study import flow
    from planner.operation.profile_flow import ProfileFlowResult
    from planner.operation.rank_result import RankResult
    from planner.operation.rank_study import rank
    from planner.placement.public_model import PlacementModel, placement_model
    from planner.placement.result import PlaceResult
    from planner.placement.study import place
    from planner.reproduction.result import ReproduceResult
    from planner.reproduction.study import reproduce
    from planner.results import Violation
    from planner.weighting.dea_result import DeaResult
    from planner.weighting.dea_study import dea
    from planner.weighting.result import WeighResult
    from planner.weighting.study import weigh

__all__ = [
    "AlgorithmList",
    "CaseList",
    "CheckResult",
    "CommitResult",
    "CommitmentModel",
    "CompareResult",
    "ConvergenceError",
    "DeaResult",
    "DispatchModel",
    "DispatchResult",
    "ExportResult",
    "Fault",
    "FlowResult",
    "Function",
    "HostingResult",
    "InputError",
    "MinimiseResult",
    "ParetoResult",
    "PlaceResult",
    "PlacementModel",
    "ProfileFlowResult",
    "ProfileResult",
    "RankResult",
    "ReproduceResult",
    "Violation",
    "WeighResult",
    "algorithms",
    "cases",
    "check",
    "commit",
    "commitment_model",
    "compare",
    "dea",
    "dispatch",
    "dispatch_model",
    "export",
    "flow",
    "hosting",
    "minimise",
    "pareto",
    "place",
    "placement_model",
    "profile",
    "rank",
    "read_network",
    "reproduce",
    "weigh",
]

_HOMES = {
    "metaheuristics.functions.function": "Function",
    "networks.errors": "ConvergenceError Fault InputError",
    "planner.capacity.result": "HostingResult",
    "planner.capacity.study": "hosting",
    "planner.case_files": "CaseList CheckResult cases check read_network",
    "planner.cases.profile": "profile",
    "planner.cases.profile_result": "ProfileResult",
    "planner.commitment.public_model": "CommitmentModel commitment_model",
    "planner.commitment.result": "CommitResult",
    "planner.commitment.study": "commit",
    "planner.comparison.algorithms": "AlgorithmList algorithms",
    "planner.comparison.result": "CompareResult",
    "planner.comparison.single_run": "MinimiseResult minimise",
    "planner.comparison.study": "compare",
    "planner.dispatch.public_model": "DispatchModel dispatch_model",
    "planner.dispatch.result": "DispatchResult",
    "planner.dispatch.study": "dispatch",
    "planner.exporting": "ExportResult export",
    "planner.fronts.result": "ParetoResult",
    "planner.fronts.study": "pareto",
    "planner.operation.flow_result": "FlowResult",
    "planner.operation.flow_study": "flow",
    "planner.operation.profile_flow": "ProfileFlowResult",
    "planner.operation.rank_result": "RankResult",
    "planner.operation.rank_study": "rank",
    "planner.placement.public_model": "PlacementModel placement_model",
    "planner.placement.result": "PlaceResult",
    "planner.placement.study": "place",
    "planner.reproduction.result": "ReproduceResult",
    "planner.reproduction.study": "reproduce",
    "planner.results": "Violation",
    "planner.weighting.dea_result": "DeaResult",
    "planner.weighting.dea_study": "dea",
    "planner.weighting.result": "WeighResult",
    "planner.weighting.study": "weigh",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'planner' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _Package(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        """Importing the subpackage `planner.dispatch` must not hide the function of that name."""
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
