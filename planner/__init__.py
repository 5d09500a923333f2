"""Plan distributed generation and schedule thermal units, with a proven distance from the best answer.

The names in `__all__` are the whole public interface. Each is imported on first use, to keep start-up quick.
"""

from typing import TYPE_CHECKING

from planner.framework.version import __version__ as __version__
from planner.lazy_names import import_on_first_use
from planner.name_clashes import refuse_name_clashes

# This is the one list of public names. Editors read it as it stands, and `import_on_first_use` reads it too.
if TYPE_CHECKING:
    from metaheuristics.algorithm import Algorithm as Algorithm
    from metaheuristics.functions.function import Function as Function
    from metaheuristics.search import Evaluator as Evaluator
    from networks.errors import ConvergenceError as ConvergenceError
    from networks.errors import Fault as Fault
    from networks.errors import InputError as InputError
    from planner.cases.exporting import export as export
    from planner.cases.inspecting import cases as cases
    from planner.cases.inspecting import check as check
    from planner.cases.inspecting import read_network as read_network
    from planner.cases.profile import profile as profile
    from planner.cases.results import CaseList as CaseList
    from planner.cases.results import CheckResult as CheckResult
    from planner.cases.results import ExportResult as ExportResult
    from planner.cases.results import ProfileResult as ProfileResult
    from planner.cases.samples import samples as samples
    from planner.framework.results import Optimised as Optimised
    from planner.framework.results import Reportable as Reportable
    from planner.framework.results import Result as Result
    from planner.framework.results import Violation as Violation
    from planner.studies.commit.public_model import CommitmentModel as CommitmentModel
    from planner.studies.commit.public_model import commitment_model as commitment_model
    from planner.studies.commit.result import CommitResult as CommitResult
    from planner.studies.commit.study import commit as commit
    from planner.studies.compare.algorithms import AlgorithmList as AlgorithmList
    from planner.studies.compare.algorithms import algorithms as algorithms
    from planner.studies.compare.result import CompareResult as CompareResult
    from planner.studies.compare.study import compare as compare
    from planner.studies.dea.result import DeaResult as DeaResult
    from planner.studies.dea.study import dea as dea
    from planner.studies.dispatch.public_model import DispatchModel as DispatchModel
    from planner.studies.dispatch.public_model import dispatch_model as dispatch_model
    from planner.studies.dispatch.result import DispatchResult as DispatchResult
    from planner.studies.dispatch.study import dispatch as dispatch
    from planner.studies.flow.result import FlowResult as FlowResult
    from planner.studies.flow.result import ProfileFlowResult as ProfileFlowResult
    from planner.studies.flow.study import flow as flow
    from planner.studies.hosting.result import HostingResult as HostingResult
    from planner.studies.hosting.study import hosting as hosting
    from planner.studies.invest.public_model import InvestmentModel as InvestmentModel
    from planner.studies.invest.public_model import investment_model as investment_model
    from planner.studies.invest.result import InvestResult as InvestResult
    from planner.studies.invest.study import invest as invest
    from planner.studies.minimise.result import MinimiseResult as MinimiseResult
    from planner.studies.minimise.study import minimise as minimise
    from planner.studies.pareto.result import ParetoResult as ParetoResult
    from planner.studies.pareto.study import pareto as pareto
    from planner.studies.place.public_model import PlacementModel as PlacementModel
    from planner.studies.place.public_model import placement_model as placement_model
    from planner.studies.place.result import PlaceResult as PlaceResult
    from planner.studies.place.study import place as place
    from planner.studies.rank.result import RankResult as RankResult
    from planner.studies.rank.study import rank as rank
    from planner.studies.reconfigure.public_model import ReconfigurationModel as ReconfigurationModel
    from planner.studies.reconfigure.public_model import reconfiguration_model as reconfiguration_model
    from planner.studies.reconfigure.result import ReconfigureResult as ReconfigureResult
    from planner.studies.reconfigure.study import reconfigure as reconfigure
    from planner.studies.reproduce.result import ReproduceResult as ReproduceResult
    from planner.studies.reproduce.study import reproduce as reproduce
    from planner.studies.weigh.result import WeighResult as WeighResult
    from planner.studies.weigh.study import weigh as weigh
else:
    refuse_name_clashes()
    __all__ = import_on_first_use(__name__)
