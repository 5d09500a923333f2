"""A unit's curve cut into pieces, each convex or concave, with a piecewise-linear underestimate that can be refined."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from planner.studies.dispatch.curves import curvature, curve_slope, curve_value
from planner.studies.dispatch.problem import Problem, Stretch

FIRST_TANGENTS = 4
FIRST_CHORDS = 4
# A convex piece that is less than this share of its stretch starts with tangents at its ends only.
SHORT_PIECE_SHARE = 0.1
# Points closer than this are the same point.
NEAR_MW = 1e-7


class Tangent(NamedTuple):
    """At a kink the curve has two slopes, so `inside_mw` is a point of the smooth stretch that is meant."""

    at_mw: float
    inside_mw: float


class Line(NamedTuple):
    intercept: float
    slope: float


@dataclass
class Piece:
    """A convex piece lies above its tangents. A concave one has none, and lies above its chord."""

    low: float
    high: float
    tangents: list[Tangent] = field(default_factory=list)

    @property
    def is_convex(self) -> bool:
        return bool(self.tangents)

    @property
    def stretch(self) -> Stretch:
        return Stretch(self.low, self.high)


class Underestimate:
    def __init__(self, problem: Problem, unit: int) -> None:
        self._curves = problem.curves
        self._unit = unit
        self._stretches = problem.stretches[unit]
        self.pieces: list[Piece] = []
        for stretch in self._stretches:
            for piece in self._split_by_curvature(stretch):
                self._append(piece)

    def lines(self, piece: Piece) -> list[Line]:
        """The lines that the piece lies above, each once."""
        if not piece.is_convex:
            chord_slope = (self._value(piece.high) - self._value(piece.low)) / (piece.high - piece.low)
            return [self._line_through(piece.low, chord_slope)]
        lines = [self._line_through(at_mw, self._slope(at_mw, inside_mw)) for at_mw, inside_mw in piece.tangents]
        return list(dict.fromkeys(lines))

    def refine(self, p: float, tolerance: float) -> bool:
        """Make the underestimate exact at p if it is off there by more than the tolerance. Say whether it changed."""
        index = min(range(len(self.pieces)), key=lambda index: self.pieces[index].stretch.distance_to(p))
        piece = self.pieces[index]
        p = min(max(p, piece.low), piece.high)
        estimate = max(line.intercept + line.slope * p for line in self.lines(piece))
        if self._value(p) - estimate <= tolerance:
            return False
        if piece.is_convex:
            stretch = next(stretch for stretch in self._stretches if stretch.low <= p <= stretch.high)
            piece.tangents.append(Tangent(p, stretch.middle))
            return True
        if min(p - piece.low, piece.high - p) > NEAR_MW:
            self.pieces[index : index + 1] = [Piece(piece.low, p), Piece(p, piece.high)]
            return True
        return False

    def _value(self, p: float) -> float:
        return curve_value(self._curves, self._unit, float(p))

    def _slope(self, p: float, inside_mw: float) -> float:
        return curve_slope(self._curves, self._unit, p, inside_mw)

    def _curvature(self, p: float) -> float:
        return curvature(self._curves, self._unit, p)

    def _line_through(self, p: float, slope: float) -> Line:
        return Line(self._value(p) - slope * p, slope)

    def _append(self, piece: Piece) -> None:
        """Join it to the last piece if the two are convex together."""
        if self.pieces and self._are_convex_together(self.pieces[-1], piece):
            last = self.pieces[-1]
            last.high = piece.high
            last.tangents += piece.tangents
        else:
            self.pieces.append(piece)

    def _are_convex_together(self, left: Piece, right: Piece) -> bool:
        if not (left.is_convex and right.is_convex and left.high == right.low):
            return False
        slope_before = self._slope(right.low, left.tangents[-1].inside_mw)
        slope_after = self._slope(right.low, right.tangents[0].inside_mw)
        return slope_after >= slope_before

    def _split_by_curvature(self, stretch: Stretch) -> list[Piece]:
        concave = self._concave_part(stretch)
        if concave is None:
            return [_convex_piece(stretch.low, stretch.high, stretch)]
        cuts = np.unique(np.linspace(concave.low, concave.high, FIRST_CHORDS + 1)).tolist()
        # The two ends are kept even as single points: the model lets only one unit be anywhere between them.
        return [
            _convex_piece(stretch.low, concave.low, stretch),
            *(Piece(low, high) for low, high in pairwise(cuts)),
            _convex_piece(concave.high, stretch.high, stretch),
        ]

    def _concave_part(self, stretch: Stretch) -> Stretch | None:
        """Between kinks the second derivative is itself convex, so it is negative on one interval at most."""
        low, high = stretch
        if high - low < NEAR_MW:
            return None
        inner = minimize_scalar(self._curvature, bounds=(low, high), method="bounded", options={"xatol": 1e-9}).x
        most_concave = min((low, inner, high), key=self._curvature)
        if self._curvature(most_concave) >= 0:
            return None
        if self._curvature(low) > 0:
            low = brentq(self._curvature, low, most_concave)
        if self._curvature(high) > 0:
            high = brentq(self._curvature, most_concave, high)
        return Stretch(low, high)


def _convex_piece(low: float, high: float, within: Stretch) -> Piece:
    is_short = high - low < SHORT_PIECE_SHARE * (within.high - within.low)
    count = 2 if is_short else FIRST_TANGENTS
    return Piece(low, high, [Tangent(float(at_mw), within.middle) for at_mw in np.linspace(low, high, count)])
