"""What the Pyomo models of a placement share: binary sites, their sizes, and the objective."""

from abc import ABC, abstractmethod
from typing import Any

import pyomo.environ as pyo

from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries
from planner.studies.place.problem.definition import Problem
from planner.studies.place.proof.unit_variables import UnitVariables


class UnitModel(ABC):
    """Users work with `model.build[bus]`, `model.size_kw[bus]` and `model.loss_kw`."""

    # Only a negative resistance lets the loss fall below zero.
    least_loss_kw = 0.0

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model: Any = pyo.ConcreteModel("placement")
        self.units = UnitVariables(self.model, problem)

    @abstractmethod
    def add_tangents_at(self, plan: Plan, snapshot: TimeSeries) -> None:
        """Make the model exact at a plan and its AC solution."""

    @abstractmethod
    def cut_off_solution(self, tolerance_kw: float) -> bool:
        """Add tangents where the model's solution understates the loss or breaks a limit. Say whether any were."""

    def _add_objective(self, loss_kw: Any) -> None:
        model = self.model
        objective = self.problem.objective
        model.loss_kw = pyo.Expression(expr=loss_kw)
        cost_of_loss = objective.per_loss_kw * model.loss_kw
        cost_of_size = objective.per_size_kw * pyo.quicksum(model.size_kw.values())
        model.objective = pyo.Objective(expr=cost_of_loss + cost_of_size + objective.constant)
        self.objective = model.objective
