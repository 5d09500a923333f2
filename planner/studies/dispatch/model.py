"""The Pyomo model of dispatch: piecewise-linear underestimates of the curves, and an enclosure of the loss."""

from collections import defaultdict
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from networks.arrays import Floats
from planner.studies.dispatch.pieces import NEAR_MW, Underestimate
from planner.studies.dispatch.problem import Problem, curve_value

FIRST_LOSS_TANGENTS = 7
# The objective is scaled to about this size, at which the solver's absolute tolerances do not matter.
OBJECTIVE_SIZE = 1e5


def objective_scale(problem: Problem) -> float:
    size = sum(abs(curve_value(problem.curves, unit, p)) for unit, p in enumerate(problem.limits[1]))
    return max(OBJECTIVE_SIZE / max(size, 1e-9), 1.0)


class DispatchFormulation:
    """Users work with `model.output_mw[unit]`. The block `model.approximation` is replaced as it is refined.

    With `grouped`, and no quadratic loss, two facts shrink the search. Identical units are counted, and a name
    stands for their total. And at most one unit is inside a concave piece, since of any two that are, one can
    take output from the other at no extra cost until either reaches an end.
    """

    def __init__(self, problem: Problem, *, grouped: bool) -> None:
        self.problem, self._grouped = problem, grouped and not problem.fleet.loss_b.any()
        self._groups = self._find_twins() if self._grouped else [[unit] for unit in range(len(problem.fleet.units))]
        self._names = [problem.fleet.units[first].name for first, *_ in self._groups]
        self._underestimates = [Underestimate(problem, first) for first, *_ in self._groups]
        self.scale = objective_scale(problem)
        self._split_loss()
        model: Any = pyo.ConcreteModel("dispatch")
        self.model = model
        model.units = pyo.Set(initialize=self._names)
        limits = [tuple(problem.limits[:, twins].sum(axis=1).tolist()) for twins in self._groups]
        model.output_mw = pyo.Var(model.units, bounds=dict(zip(self._names, limits, strict=True)))
        model.scaled_value = pyo.Var(model.units)
        model.loss_term_mw = pyo.Var(range(len(self._signs)), domain=pyo.NonNegativeReals)
        shares = [float(1 - problem.fleet.loss_b0[first]) for first, *_ in self._groups]
        delivered = sum(share * output for share, output in zip(shares, model.output_mw.values(), strict=True))
        loss = sum(float(sign) * model.loss_term_mw[term] for term, sign in enumerate(self._signs))
        model.balance = pyo.Constraint(expr=delivered - loss == problem.demand_mw + problem.fleet.loss_b00_mw)
        self.objective = model.scaled_objective = pyo.Objective(expr=sum(model.scaled_value.values()))
        self.rebuild()

    def _find_twins(self) -> list[list[int]]:
        """Units that can trade places at no cost."""
        problem, groups = self.problem, defaultdict(list)
        for unit in range(len(problem.fleet.units)):
            shape = np.concatenate([problem.curves.polynomial[unit, 1:], *(part[unit] for part in problem.curves[1:])])
            groups[tuple(shape), tuple(problem.ranges[unit]), problem.fleet.loss_b0[unit]].append(unit)
        return list(groups.values())

    def _split_loss(self) -> None:
        """p'Bp is a signed sum of squares, one for each eigenvector. Each is enclosed on its own."""
        values, vectors = np.linalg.eigh(self.problem.fleet.loss_b)
        kept = np.abs(values) > 1e-14 * np.abs(values).max()
        self._signs, self._axes = np.sign(values[kept]), (vectors[:, kept] * np.sqrt(np.abs(values[kept]))).T
        self._axes[np.abs(self._axes) < 1e-9] = 0.0
        ends = self._axes[:, None, :] * self.problem.limits
        self._chord_points = [
            [low, high] for low, high in zip(ends.min(axis=1).sum(axis=1), ends.max(axis=1).sum(axis=1), strict=True)
        ]
        self._tangent_points = [
            np.linspace(low, high, FIRST_LOSS_TANGENTS).tolist() for low, high in self._chord_points
        ]

    def rebuild(self) -> None:
        self.model.del_component("approximation")
        block = self.model.approximation = pyo.Block()
        block.chosen, block.amount = pyo.VarList(domain=pyo.NonNegativeIntegers), pyo.VarList()
        block.rules = pyo.ConstraintList()
        self._parts = [
            self._add_curve(block, *group)
            for group in zip(self._names, self._groups, self._underestimates, strict=True)
        ]
        pieces = (piece for underestimate in self._underestimates for piece in underestimate.pieces)
        concave = [chosen for piece, (chosen, _) in zip(pieces, chain(*self._parts), strict=True) if not piece.tangents]
        if self._grouped and concave:
            block.rules.add(sum(concave) <= 1)
        for term in range(len(self._signs)):
            self._add_square(block, term)

    @staticmethod
    def _choose(block: Any, total: Any, spans: list[tuple[float, float]], count: int = 1) -> list[tuple[Any, Any]]:
        """For each span, how many of `count` values lie in it and their sum. All the values add up to `total`."""
        if len(spans) == 1:
            return [(count, total)]
        parts = [(block.chosen.add(), block.amount.add()) for _ in spans]
        for (chosen, amount), (low, high) in zip(parts, spans, strict=True):
            chosen.setub(count)
            block.rules.add(amount >= float(low) * chosen)
            block.rules.add(amount <= float(high) * chosen)
        block.rules.add(sum(chosen for chosen, _ in parts) == count)
        block.rules.add(sum(amount for _, amount in parts) == total)
        return parts

    def _add_curve(
        self, block: Any, name: str, twins: list[int], underestimate: Underestimate
    ) -> list[tuple[Any, Any]]:
        parts, value = self._curve(block, self.model.output_mw[name], underestimate, len(twins), self.scale)
        constants = self.problem.curves.polynomial[twins, 0]
        block.rules.add(self.model.scaled_value[name] == value + self.scale * float(np.sum(constants - constants[0])))
        return parts

    def _curve(
        self, block: Any, output: Any, underestimate: Underestimate, count: int, scale: float
    ) -> tuple[list[tuple[Any, Any]], Any]:
        """The choice among the pieces for `count` like units, and their scaled value."""
        pieces, values = underestimate.pieces, []
        parts = self._choose(block, output, [(piece.low, piece.high) for piece in pieces], count)
        for piece, (chosen, amount) in zip(pieces, parts, strict=True):
            lines = [scale * level * chosen + scale * slope * amount for level, slope in underestimate.lines(piece)]
            values.append(lines[0] if len(lines) == 1 else block.amount.add())
            for line in lines if len(lines) > 1 else ():
                block.rules.add(values[-1] >= line)
        return parts, sum(values)

    def _add_square(self, block: Any, term: int) -> None:
        """Above its tangents and below its chords. The chords stop the model from dumping power as loss."""
        root, square = block.amount.add(), self.model.loss_term_mw[term]
        weights = zip(self._axes[term].tolist(), self._names, strict=True)
        block.rules.add(root == sum(weight * self.model.output_mw[name] for weight, name in weights))
        for at in self._tangent_points[term]:
            block.rules.add(square >= 2 * at * root - at * at)
        spans = [(float(low), float(high)) for low, high in pairwise(self._chord_points[term])]
        parts = zip(self._choose(block, root, spans), spans, strict=True)
        block.rules.add(
            square <= sum((low + high) * amount - low * high * chosen for (chosen, amount), (low, high) in parts)
        )

    def outputs(self) -> Floats:
        """The loaded solution, unit by unit."""
        outputs = np.zeros(len(self.problem.fleet.units))
        for twins, parts in zip(self._groups, self._parts, strict=True):
            counted = [(round(pyo.value(chosen)), pyo.value(amount)) for chosen, amount in parts]
            outputs[twins] = [total / count for count, total in counted for _ in range(count)]
        return outputs

    def refine_at_solution(self, tolerance: float, tolerance_mw: float) -> bool:
        """Tighten wherever the loaded solution is off the true curves, and say whether it is anywhere."""
        outputs, changed = self.outputs(), False
        for term, root in enumerate(self._axes @ outputs):
            error, allowed = self.model.loss_term_mw[term].value - root**2, tolerance_mw / len(self._signs)
            points = (self._chord_points if error > 0 else self._tangent_points)[term]
            if abs(error) > allowed and np.abs(np.array(points) - root).min() > NEAR_MW:
                points[:], changed = sorted([*points, float(root)]), True
        return self._refine_curves(outputs, tolerance) or changed

    def touch(self, outputs: Floats) -> None:
        """Make the model exact at a good dispatch."""
        for points, root in zip(self._tangent_points, self._axes @ outputs, strict=True):
            if np.abs(np.array(points) - root).min() > NEAR_MW:
                points.append(float(root))
        self._refine_curves(outputs, 1e-6 / self.scale)

    def _refine_curves(self, outputs: Floats, tolerance: float) -> bool:
        changed = False
        for twins, underestimate in zip(self._groups, self._underestimates, strict=True):
            for p in set(outputs[twins].tolist()):
                changed |= underestimate.refine(p, tolerance / len(outputs))
        return changed
