"""What other studies may use of `pareto`."""

from planner.studies.pareto.methods import AUTO_SECONDS, find_front
from planner.studies.pareto.request import trade_off_for

__all__ = ["AUTO_SECONDS", "find_front", "trade_off_for"]
