"""A user's question about a front, checked and turned into the chosen study's trade-off."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from planner.framework.checks import InputChecks, column_names
from planner.framework.common_options import Outputs
from planner.framework.options import OneOf
from planner.optimisation.fronts import TradeOff
from planner.studies.dispatch.api import DispatchTradeOff
from planner.studies.place.api import PlacementTradeOff

# Each takes the case, the objectives, the checks, the outputs and the options that state the question.
MakeTradeOff = Callable[[object, list[str] | None, InputChecks, Outputs, Mapping[str, Any]], TradeOff]
TRADE_OFFS: dict[str, MakeTradeOff] = {"place": PlacementTradeOff, "dispatch": DispatchTradeOff}


def trade_off_for(
    study: str,
    case: object,
    objectives: Iterable[str] | str | None,
    question: Mapping[str, Any],
    checks: InputChecks,
    outputs: Outputs,
) -> TradeOff:
    """`question` holds the options given. Raises InputError with every fault, those already in `checks` among them."""
    checks.require("study", study, OneOf(*TRADE_OFFS))
    if study not in TRADE_OFFS:
        checks.raise_faults()
    return TRADE_OFFS[study](case, column_names(objectives), checks, outputs, question)
