"""The Pyomo model of dispatch: piecewise-linear underestimates of the curves, and an enclosure of the loss."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.studies.dispatch.curves import CONSTANT, curve_shape, curve_value
from planner.studies.dispatch.exact import piecewise
from planner.studies.dispatch.exact.losses import QuadraticLoss
from planner.studies.dispatch.exact.pieces import Underestimate
from planner.studies.dispatch.problem import Problem

# The objective is scaled to about this size, at which the solver's absolute tolerances do not matter.
OBJECTIVE_SIZE = 1e5


def objective_scale(problem: Problem) -> float:
    size = sum(abs(curve_value(problem.curves, unit, p_mw)) for unit, p_mw in enumerate(problem.most_mw))
    return max(OBJECTIVE_SIZE / max(size, 1e-9), 1.0)


@dataclass
class UnitGroup:
    """One unit, or several identical ones under the name of the first. `choices` has one for each piece."""

    name: str
    members: list[int]
    underestimate: Underestimate
    choices: list[piecewise.Choice] = field(default_factory=list)


class DispatchFormulation:
    """Users work with `model.output_mw[unit]`. The block `model.approximation` is replaced as it is refined.

    With `grouped`, and no quadratic loss, two facts shrink the search. Identical units are counted, and a name
    stands for their total. And at most one unit is inside a concave piece, since of any two that are, one can
    take output from the other at no extra cost until either reaches an end.

    Building raises OutOfTime if `clock` expires.
    """

    def __init__(self, problem: Problem, *, grouped: bool, clock: Clock | None = None) -> None:
        clock = clock or Clock()
        self.problem = problem
        self.scale = objective_scale(problem)
        self._grouped = grouped and not problem.fleet.loss_b.any()
        self._groups = _unit_groups(problem, clock, grouped=self._grouped)
        self._loss = QuadraticLoss(problem)

        self.model: Any = pyo.ConcreteModel("dispatch")
        self._add_variables()
        self._add_balance()
        self.objective = self._add_objective()
        self.rebuild(clock)

    def rebuild(self, clock: Clock) -> None:
        """Write the approximation afresh, from the pieces and points as they now are. Raises OutOfTime."""
        self.model.del_component("approximation")
        self.model.approximation = pyo.Block()
        block = self.model.approximation
        piecewise.add_components(block)
        self._add_curves(block, clock)
        if self._grouped:
            self._allow_one_unit_in_a_concave_piece(block)
        self._enclose_loss(block, clock)

    def _add_variables(self) -> None:
        model = self.model
        limits_mw = {}
        for group in self._groups:
            least_mw = float(self.problem.least_mw[group.members].sum())
            most_mw = float(self.problem.most_mw[group.members].sum())
            limits_mw[group.name] = (least_mw, most_mw)
        model.units = pyo.Set(initialize=list(limits_mw))
        model.output_mw = pyo.Var(model.units, bounds=limits_mw)
        model.scaled_value = pyo.Var(model.units)
        model.loss_term_mw = pyo.Var(range(len(self._loss.terms)), domain=pyo.NonNegativeReals)

    def _add_balance(self) -> None:
        model = self.model
        fleet = self.problem.fleet
        delivered_mw = sum(
            float(1 - fleet.loss_b0[group.members[0]]) * model.output_mw[group.name] for group in self._groups
        )
        loss_mw = sum(term.sign * model.loss_term_mw[index] for index, term in enumerate(self._loss.terms))
        model.balance = pyo.Constraint(expr=delivered_mw - loss_mw == self.problem.demand_mw + fleet.loss_b00_mw)

    def _add_objective(self) -> Any:
        self.model.scaled_objective = pyo.Objective(expr=sum(self.model.scaled_value.values()))
        return self.model.scaled_objective

    def _add_curves(self, block: Any, clock: Clock) -> None:
        for group in self._groups:
            clock.raise_if_expired()
            output_mw = self.model.output_mw[group.name]
            curve = piecewise.add_curve(block, output_mw, group.underestimate, self.scale, len(group.members))
            group.choices = curve.choices
            # The curve is that of the first member. The others may differ from it by a constant.
            constants = self.problem.curves.polynomial[group.members, CONSTANT]
            offset = float(np.sum(constants - constants[0]))
            block.rules.add(self.model.scaled_value[group.name] == curve.value + self.scale * offset)

    def _allow_one_unit_in_a_concave_piece(self, block: Any) -> None:
        in_concave_pieces = []
        for group in self._groups:
            for piece, choice in zip(group.underestimate.pieces, group.choices, strict=True):
                if not piece.is_convex:
                    in_concave_pieces.append(choice.chosen)
        if in_concave_pieces:
            block.rules.add(sum(in_concave_pieces) <= 1)

    def _enclose_loss(self, block: Any, clock: Clock) -> None:
        outputs_mw = list(self.model.output_mw.values())
        for index, term in enumerate(self._loss.terms):
            clock.raise_if_expired()
            term.enclose(block, self.model.loss_term_mw[index], outputs_mw)

    def outputs(self) -> Floats:
        """The loaded solution, unit by unit. Units in the same piece share its output equally."""
        outputs = np.zeros(len(self.problem.fleet.units))
        for group in self._groups:
            members_mw = []
            for choice in group.choices:
                count = round(pyo.value(choice.chosen))
                total_mw = pyo.value(choice.amount)
                members_mw += [total_mw / count for _ in range(count)]
            outputs[group.members] = members_mw
        return outputs

    def refine_at_solution(self, tolerance: float, tolerance_mw: float) -> bool:
        """Tighten wherever the loaded solution is off the true curves, and say whether it is anywhere."""
        outputs = self.outputs()
        terms = self._loss.terms
        changed = False
        for index, root in enumerate(self._loss.roots(outputs)):
            modelled_square = self.model.loss_term_mw[index].value
            changed |= terms[index].refine(root, modelled_square, tolerance_mw / len(terms))
        changed |= self._refine_curves(outputs, tolerance)
        return changed

    def make_exact_at(self, outputs: Floats) -> None:
        for term, root in zip(self._loss.terms, self._loss.roots(outputs), strict=True):
            term.add_tangent(root)
        self._refine_curves(outputs, 1e-6 / self.scale)

    def _refine_curves(self, outputs: Floats, tolerance: float) -> bool:
        changed = False
        for group in self._groups:
            for p_mw in set(outputs[group.members].tolist()):
                changed |= group.underestimate.refine(p_mw, tolerance / len(outputs))
        return changed


def _unit_groups(problem: Problem, clock: Clock, *, grouped: bool) -> list[UnitGroup]:
    units = problem.fleet.units
    memberships = [[unit] for unit in range(len(units))]
    if grouped:
        memberships = _identical_units(problem)
    groups = []
    for members in memberships:
        clock.raise_if_expired()
        groups.append(UnitGroup(units[members[0]].name, members, Underestimate(problem, members[0])))
    return groups


def _identical_units(problem: Problem) -> list[list[int]]:
    """Units that can trade places at no cost."""
    groups = defaultdict(list)
    for unit in range(len(problem.fleet.units)):
        traits = (curve_shape(problem.curves, unit), tuple(problem.ranges[unit]), problem.fleet.loss_b0[unit])
        groups[traits].append(unit)
    return list(groups.values())
