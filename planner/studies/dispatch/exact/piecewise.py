"""Piecewise-linear functions in Pyomo, written as a choice among their pieces."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo

from planner.studies.dispatch.exact.pieces import Underestimate


class Choice(NamedTuple):
    """How many values lie in one span, and their sum. Each is a number or a Pyomo variable."""

    chosen: Any
    amount: Any


class ModelledCurve(NamedTuple):
    """A choice for each piece of a curve, and the curve's scaled value."""

    choices: list[Choice]
    value: Any


def add_components(block: Any) -> None:
    """Give an empty block the lists that the functions below add to."""
    block.chosen = pyo.VarList(domain=pyo.NonNegativeIntegers)
    block.amount = pyo.VarList()
    block.rules = pyo.ConstraintList()


def add_choice(block: Any, total: Any, spans: Sequence[tuple[float, float]], count: int = 1) -> list[Choice]:
    """Put each of `count` values in one of the spans. All the values add up to `total`."""
    if len(spans) == 1:
        return [Choice(count, total)]
    choices = [Choice(block.chosen.add(), block.amount.add()) for _ in spans]
    for choice, (low, high) in zip(choices, spans, strict=True):
        choice.chosen.setub(count)
        block.rules.add(choice.amount >= float(low) * choice.chosen)
        block.rules.add(choice.amount <= float(high) * choice.chosen)
    block.rules.add(sum(choice.chosen for choice in choices) == count)
    block.rules.add(sum(choice.amount for choice in choices) == total)
    return choices


def add_curve(block: Any, output_mw: Any, underestimate: Underestimate, scale: float, count: int = 1) -> ModelledCurve:
    """For `count` identical units, whose outputs add up to `output_mw`."""
    choices = add_choice(block, output_mw, [piece.stretch for piece in underestimate.pieces], count)
    values = []
    for piece, choice in zip(underestimate.pieces, choices, strict=True):
        lines = [
            scale * line.intercept * choice.chosen + scale * line.slope * choice.amount
            for line in underestimate.lines(piece)
        ]
        values.append(_above_all(block, lines))
    return ModelledCurve(choices, sum(values))


def _above_all(block: Any, lines: list[Any]) -> Any:
    if len(lines) == 1:
        return lines[0]
    value = block.amount.add()
    for line in lines:
        block.rules.add(value >= line)
    return value
