"""What other studies may use of the power flow study."""

from planner.studies.flow.study import flow

__all__ = ["flow"]
