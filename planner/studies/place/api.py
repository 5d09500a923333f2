"""What other studies may use of the placement study."""

from planner.studies.place.checker import Checked, check_plan
from planner.studies.place.extension import extend_result
from planner.studies.place.methods.mixing import Scales
from planner.studies.place.methods.several_objectives import best_plans
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED
from planner.studies.place.report import pages, summary
from planner.studies.place.request import Study, prepare
from planner.studies.place.result import PlaceResult, place_result
from planner.studies.place.study import place
from planner.studies.place.subject import PlacementSubject
from planner.studies.place.trade_off import PlacementTradeOff
from planner.studies.place.verdict import foregone_verdict, judge

__all__ = [
    "COLUMNS",
    "WEIGHED",
    "Checked",
    "PlaceResult",
    "PlacementSubject",
    "PlacementTradeOff",
    "Scales",
    "Study",
    "best_plans",
    "check_plan",
    "extend_result",
    "foregone_verdict",
    "judge",
    "pages",
    "place",
    "place_result",
    "prepare",
    "summary",
]
