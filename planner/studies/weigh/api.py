"""What other studies may use of `weigh`."""

from planner.studies.weigh.study import weigh

__all__ = ["weigh"]
