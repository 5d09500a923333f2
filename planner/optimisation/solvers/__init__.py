"""The one package that talks to Pyomo's solvers."""

from planner.optimisation.solvers.catalogue import find_solver, is_highs
from planner.optimisation.solvers.models import MODEL_SUFFIXES, held, integers_held, model_bytes
from planner.optimisation.solvers.solver import Solver

__all__ = ["MODEL_SUFFIXES", "Solver", "find_solver", "held", "integers_held", "is_highs", "model_bytes"]
