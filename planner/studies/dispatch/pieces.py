"""A unit's curve cut into pieces, each convex or concave, with a piecewise-linear underestimate that can be refined."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from planner.studies.dispatch.problem import Problem, curve_slope, curve_value

FIRST_TANGENTS, FIRST_CHORDS = 4, 4
# Points closer than this are the same point.
NEAR_MW = 1e-7


@dataclass
class Piece:
    """A convex piece lies above its tangents. A concave one has none, and lies above its chord."""

    low: float
    high: float
    # Each tangent's point, and a point inside the smooth stretch that it belongs to.
    tangents: list[tuple[float, float]] = field(default_factory=list)


class Underestimate:
    def __init__(self, problem: Problem, unit: int) -> None:
        self._curves, self._unit, self._stretches = problem.curves, unit, problem.stretches[unit]
        self.pieces: list[Piece] = []
        for low, high in self._stretches:
            for piece in self._by_curvature(low, high):
                last = self.pieces[-1] if self.pieces else None
                if last and last.tangents and piece.tangents and last.high == piece.low and self._bends_up(last, piece):
                    last.high, last.tangents = piece.high, last.tangents + piece.tangents
                else:
                    self.pieces.append(piece)

    def lines(self, piece: Piece) -> list[tuple[float, float]]:
        """The intercept and slope of each line that the piece lies above."""
        if piece.tangents:
            slopes = [(at, curve_slope(self._curves, self._unit, at, inside)) for at, inside in piece.tangents]
        else:
            slopes = [(piece.low, (self._value(piece.high) - self._value(piece.low)) / (piece.high - piece.low))]
        return list(dict.fromkeys((self._value(at) - slope * at, slope) for at, slope in slopes))

    def refine(self, p: float, tolerance: float) -> bool:
        """Make the underestimate exact at p, if it is off there by more than the tolerance."""
        place, piece = min(enumerate(self.pieces), key=lambda item: max(item[1].low - p, p - item[1].high))
        p = min(max(p, piece.low), piece.high)
        if self._value(p) - max(intercept + slope * p for intercept, slope in self.lines(piece)) <= tolerance:
            return False
        if piece.tangents:
            low, high = next(stretch for stretch in self._stretches if stretch[0] <= p <= stretch[1])
            piece.tangents.append((p, (low + high) / 2))
        elif min(p - piece.low, piece.high - p) > NEAR_MW:
            self.pieces[place : place + 1] = [Piece(piece.low, p), Piece(p, piece.high)]
        else:
            return False
        return True

    def _value(self, p: float) -> float:
        return curve_value(self._curves, self._unit, float(p))

    def _bends_up(self, left: Piece, right: Piece) -> bool:
        before, after = (
            curve_slope(self._curves, self._unit, right.low, t[1]) for t in (left.tangents[-1], right.tangents[0])
        )
        return after >= before

    def _by_curvature(self, low: float, high: float) -> list[Piece]:
        """Between kinks the second derivative is itself convex, so it is negative on one interval at most."""
        curves, unit = self._curves, self._unit
        (e, f, origin), (xi, rate) = curves.valve[unit], curves.exponential[unit]

        def curvature(p: float) -> float:
            smooth = 2 * curves.polynomial[unit, 2] + xi * rate**2 * math.exp(rate * p)
            return float(smooth - e * f * f * abs(math.sin(f * (p - origin))))

        def convex(start: float, end: float) -> list[Piece]:
            count = 2 if end - start < 0.1 * (high - low) else FIRST_TANGENTS
            return [Piece(start, end, [(float(at), (low + high) / 2) for at in np.linspace(start, end, count)])]

        if high - low < NEAR_MW:
            return convex(low, high)
        inner = minimize_scalar(curvature, bounds=(low, high), method="bounded", options={"xatol": 1e-9}).x
        least = min((low, inner, high), key=curvature)
        if curvature(least) >= 0:
            return convex(low, high)
        start = brentq(curvature, low, least) if curvature(low) > 0 else low
        end = brentq(curvature, least, high) if curvature(high) > 0 else high
        cuts = np.unique(np.linspace(start, end, FIRST_CHORDS + 1)).tolist()
        # The two ends are kept even as single points: the model lets only one unit be anywhere between them.
        return [*convex(low, start), *(Piece(*span) for span in pairwise(cuts)), *convex(end, high)]
