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
    from planner.cases.exporting import ExportResult, export
    from planner.cases.inspecting import CaseList, CheckResult, cases, check, read_network
    from planner.cases.profile import profile
    from planner.cases.profile_result import ProfileResult
    from planner.framework.results import Violation
    from planner.studies.commit.public_model import CommitmentModel, commitment_model
    from planner.studies.commit.result import CommitResult
    from planner.studies.commit.study import commit
    from planner.studies.compare.algorithms import AlgorithmList, algorithms
    from planner.studies.compare.result import CompareResult
    from planner.studies.compare.single_run import MinimiseResult, minimise
    from planner.studies.compare.study import compare
    from planner.studies.dea.result import DeaResult
    from planner.studies.dea.study import dea
    from planner.studies.dispatch.public_model import DispatchModel, dispatch_model
    from planner.studies.dispatch.result import DispatchResult
    from planner.studies.dispatch.study import dispatch
    from planner.studies.flow.result import FlowResult, ProfileFlowResult
    from planner.studies.flow.study import flow
    from planner.studies.hosting.result import HostingResult
    from planner.studies.hosting.study import hosting
    from planner.studies.pareto.result import ParetoResult
    from planner.studies.pareto.study import pareto
    from planner.studies.place.public_model import PlacementModel, placement_model
    from planner.studies.place.result import PlaceResult
    from planner.studies.place.study import place
    from planner.studies.rank.result import RankResult
    from planner.studies.rank.study import rank
    from planner.studies.reproduce.result import ReproduceResult
    from planner.studies.reproduce.study import reproduce
    from planner.studies.weigh.result import WeighResult
    from planner.studies.weigh.study import weigh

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
    "planner.studies.hosting.result": "HostingResult",
    "planner.studies.hosting.study": "hosting",
    "planner.cases.inspecting": "CaseList CheckResult cases check read_network",
    "planner.cases.profile": "profile",
    "planner.cases.profile_result": "ProfileResult",
    "planner.studies.commit.public_model": "CommitmentModel commitment_model",
    "planner.studies.commit.result": "CommitResult",
    "planner.studies.commit.study": "commit",
    "planner.studies.compare.algorithms": "AlgorithmList algorithms",
    "planner.studies.compare.result": "CompareResult",
    "planner.studies.compare.single_run": "MinimiseResult minimise",
    "planner.studies.compare.study": "compare",
    "planner.studies.dispatch.public_model": "DispatchModel dispatch_model",
    "planner.studies.dispatch.result": "DispatchResult",
    "planner.studies.dispatch.study": "dispatch",
    "planner.cases.exporting": "ExportResult export",
    "planner.studies.pareto.result": "ParetoResult",
    "planner.studies.pareto.study": "pareto",
    "planner.studies.flow.result": "FlowResult ProfileFlowResult",
    "planner.studies.flow.study": "flow",
    "planner.studies.rank.result": "RankResult",
    "planner.studies.rank.study": "rank",
    "planner.studies.place.public_model": "PlacementModel placement_model",
    "planner.studies.place.result": "PlaceResult",
    "planner.studies.place.study": "place",
    "planner.studies.reproduce.result": "ReproduceResult",
    "planner.studies.reproduce.study": "reproduce",
    "planner.framework.results": "Violation",
    "planner.studies.dea.result": "DeaResult",
    "planner.studies.dea.study": "dea",
    "planner.studies.weigh.result": "WeighResult",
    "planner.studies.weigh.study": "weigh",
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
