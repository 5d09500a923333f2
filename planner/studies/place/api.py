"""What other studies may use of the placement study."""

from planner.studies.place.checker import Checked, check_plan
from planner.studies.place.extension import extend_result
from planner.studies.place.follow_up import ObjectiveColumns
from planner.studies.place.methods.mixing import Scales
from planner.studies.place.methods.several_objectives import best_plans
from planner.studies.place.methods.solving import solve, with_sizes_polished, within_all_periods
from planner.studies.place.money import Money, objective_values, price_warnings
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED
from planner.studies.place.proof.unit_variables import UnitVariables
from planner.studies.place.report import money_blocks, pages, summary
from planner.studies.place.request import Request, Study, build_study, checked_request, prepare, study_as_asked
from planner.studies.place.result import PlaceResult, binding_sizes, place_result
from planner.studies.place.search.encoding import Encoding
from planner.studies.place.search.evaluation import PlanEvaluator
from planner.studies.place.study import place
from planner.studies.place.subject import PlacementSubject
from planner.studies.place.trade_off import PlacementTradeOff
from planner.studies.place.verdict import foregone_verdict, held_voltage_verdict, judge

__all__ = [
    "COLUMNS",
    "WEIGHED",
    "Checked",
    "Encoding",
    "Money",
    "ObjectiveColumns",
    "PlaceResult",
    "PlacementSubject",
    "PlacementTradeOff",
    "PlanEvaluator",
    "Problem",
    "Request",
    "Scales",
    "Study",
    "UnitVariables",
    "best_plans",
    "binding_sizes",
    "build_study",
    "check_plan",
    "checked_request",
    "extend_result",
    "foregone_verdict",
    "held_voltage_verdict",
    "judge",
    "money_blocks",
    "objective_values",
    "pages",
    "place",
    "place_result",
    "prepare",
    "price_warnings",
    "solve",
    "study_as_asked",
    "summary",
    "with_sizes_polished",
    "within_all_periods",
]
