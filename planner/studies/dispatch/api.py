"""What other studies may use of the dispatch study."""

from planner.studies.dispatch.request import prepare
from planner.studies.dispatch.result import DispatchResult
from planner.studies.dispatch.study import dispatch
from planner.studies.dispatch.subject import DispatchSubject
from planner.studies.dispatch.trade_off import DispatchTradeOff

__all__ = ["DispatchResult", "DispatchSubject", "DispatchTradeOff", "dispatch", "prepare"]
