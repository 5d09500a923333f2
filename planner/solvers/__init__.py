"""The one package that talks to Pyomo's solvers."""

from planner.solvers.catalogue import find_solver
from planner.solvers.models import MODEL_SUFFIXES, held, integers_held, model_bytes
from planner.solvers.solver import Solver

__all__ = ["MODEL_SUFFIXES", "Solver", "find_solver", "held", "integers_held", "model_bytes"]
