"""What other studies may use of `compare`."""

from planner.studies.compare import store
from planner.studies.compare.executors import execute
from planner.studies.compare.result import CompareResult
from planner.studies.compare.runs import Run, Task
from planner.studies.compare.store import SavedRuns
from planner.studies.compare.study import compare
from planner.studies.compare.subjects import FunctionSubject

__all__ = ["CompareResult", "FunctionSubject", "Run", "SavedRuns", "Task", "compare", "execute", "store"]
