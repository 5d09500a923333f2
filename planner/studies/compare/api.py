"""What other studies may use of `compare`."""

from planner.studies.compare.result import CompareResult
from planner.studies.compare.study import compare

__all__ = ["CompareResult", "compare"]
