"""The quadratic loss p'Bp as a signed sum of squares, one for each eigenvector. Each is enclosed on its own."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from networks.arrays import Floats
from planner.studies.dispatch.exact.pieces import NEAR_MW
from planner.studies.dispatch.exact.piecewise import add_choice
from planner.studies.dispatch.problem import Problem

FIRST_TANGENTS = 7


@dataclass
class LossTerm:
    """The square of a root, which is a weighted sum of the outputs. The points are values of that root."""

    sign: float
    weights: list[float]
    chord_points: list[float]
    tangent_points: list[float]

    def enclose(self, block: Any, square: Any, outputs_mw: list[Any]) -> None:
        """Above its tangents and below its chords. The chords stop the model from dumping power as loss."""
        root = block.amount.add()
        block.rules.add(root == sum(weight * output for weight, output in zip(self.weights, outputs_mw, strict=True)))
        for at in self.tangent_points:
            block.rules.add(square >= 2 * at * root - at * at)

        spans = list(pairwise(self.chord_points))
        chords = [
            (low + high) * choice.amount - low * high * choice.chosen
            for choice, (low, high) in zip(add_choice(block, root, spans), spans, strict=True)
        ]
        block.rules.add(square <= sum(chords))

    def refine(self, root: float, modelled_square: float, tolerance_mw: float) -> bool:
        """Add a chord point if the model's square is too high, or a tangent if too low. Say whether it did."""
        error_mw = modelled_square - root**2
        points = self.chord_points if error_mw > 0 else self.tangent_points
        if abs(error_mw) > tolerance_mw and _is_new(root, points):
            points.append(float(root))
            points.sort()
            return True
        return False

    def add_tangent(self, root: float) -> None:
        if _is_new(root, self.tangent_points):
            self.tangent_points.append(float(root))


class QuadraticLoss:
    def __init__(self, problem: Problem) -> None:
        eigenvalues, eigenvectors = np.linalg.eigh(problem.fleet.loss_b)
        kept = np.abs(eigenvalues) > 1e-14 * np.abs(eigenvalues).max()
        self._weights = (eigenvectors[:, kept] * np.sqrt(np.abs(eigenvalues[kept]))).T
        self._weights[np.abs(self._weights) < 1e-9] = 0.0

        # [term, least or most output, unit]
        contributions = self._weights[:, None, :] * np.array([problem.least_mw, problem.most_mw])
        least_roots = contributions.min(axis=1).sum(axis=1).tolist()
        greatest_roots = contributions.max(axis=1).sum(axis=1).tolist()
        signs = np.sign(eigenvalues[kept]).tolist()
        self.terms = []
        for sign, weights, low, high in zip(signs, self._weights.tolist(), least_roots, greatest_roots, strict=True):
            tangent_points = np.linspace(low, high, FIRST_TANGENTS).tolist()
            self.terms.append(LossTerm(sign, weights, [low, high], tangent_points))

    def roots(self, outputs: Floats) -> Floats:
        """The root of each term at a dispatch."""
        return self._weights @ outputs


def _is_new(root: float, points: list[float]) -> bool:
    return all(abs(point - root) > NEAR_MW for point in points)
