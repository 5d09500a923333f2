"""What may be claimed for a front: each point's bound, the indicators and the compromise."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from metaheuristics.fronts.indicators import Yardstick
from planner.optimisation.answers import BOUND_TOLERANCE, Claim, as_percent, outcome, relative_gap
from planner.optimisation.fronts import Front, Point, TradeOff
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.pareto.result import ParetoDetails, ParetoResult


@dataclass(frozen=True, kw_only=True)
class _Measures:
    """The defaults are those of an empty front."""

    indicators: dict[str, float | None] = field(default_factory=dict)
    compromise: int | None = None
    ideal: list[float] = field(default_factory=list)
    nadir: list[float] = field(default_factory=list)


def pareto_result(
    trade_off: TradeOff,
    front: Front,
    reference: Front,
    settings: SolveSettings,
    command: str,
    seconds: float,
    stopped: str,
) -> ParetoResult:
    """`reference` is the exact front that a search is measured against. It may be empty."""
    rows = [_row(trade_off, point) for point in front.points]
    claim = _claim(trade_off, front, rows, settings, stopped)
    measures = _measure(front, reference)
    objective = None
    if measures.compromise is not None:
        objective = front.points[measures.compromise].values[trade_off.leading]
        claim = claim._replace(bound=rows[measures.compromise]["bound"])
    return ParetoResult(
        **outcome(claim, objective, settings, front.evaluations, seconds),
        case=trade_off.case.name,
        violations=[],
        notes=[],
        command=command,
        objectives=trade_off.objectives,
        leading=trade_off.objectives[trade_off.leading],
        front=pd.DataFrame(rows),
        compromise=measures.compromise,
        hypervolume=measures.indicators.get("hypervolume"),
        indicators=measures.indicators,
        ideal=measures.ideal,
        nadir=measures.nadir,
        plans=_plans_table(trade_off, front),
        convergence=pd.DataFrame(),
        warnings=trade_off.case.warnings,
        input_files=trade_off.case.files,
        case_source=trade_off.case.source,
        _details=ParetoDetails(columns=trade_off.columns, exact_front=[point.values for point in reference.points]),
    )


def _measure(front: Front, reference: Front) -> _Measures:
    if not front.points:
        return _Measures()
    yardstick = Yardstick(reference.values if reference.points else front.values)
    indicators: dict[str, float | None] = dict(yardstick.indicators(front.values))
    if not reference.points and not front.is_exact:
        indicators["igd"] = None  # it is a distance from the exact front
    return _Measures(
        indicators=indicators,
        compromise=yardstick.compromise(front.values),
        ideal=yardstick.ideal.tolist(),
        nadir=yardstick.nadir.tolist(),
    )


def _plans_table(trade_off: TradeOff, front: Front) -> pd.DataFrame:
    rows = []
    for number, point in enumerate(front.points, start=1):
        rows += [{"point": number, **unit} for unit in trade_off.rows(point.plan)]
    if not rows:
        return pd.DataFrame(columns=["point"])
    return pd.DataFrame(rows)


def _row(trade_off: TradeOff, point: Point) -> dict[str, Any]:
    value = point.values[trade_off.leading]
    bound = _sound_bound(point.bound, value)
    return {
        "objectives": list(point.values),
        **trade_off.record(point.plan),
        "caps": dict(point.caps),
        "bound": bound,
        "gap": relative_gap(value, bound),
    }


def _sound_bound(bound: float | None, value: float) -> float | None:
    """A bound that a checked plan beats by more than rounding is not claimed."""
    if bound is not None and -np.inf < bound <= value + BOUND_TOLERANCE * (abs(value) + 1):
        return min(bound, value)
    return None


def _claim(
    trade_off: TradeOff, front: Front, rows: list[dict[str, Any]], settings: SolveSettings, stopped: str
) -> Claim:
    ending = f" {stopped}." if stopped else ""
    if front.is_infeasible:
        return Claim("infeasible", "Proven: no plan can meet the limits.")
    if not rows:
        return Claim("no_solution", f"No plan that meets the limits was found, though one may exist.{ending}")

    opening = _opening(trade_off, len(rows))
    if not front.is_exact:
        cause = trade_off.no_exact if settings.method in EXACT_METHODS else f"{settings.method_name} only searches"
        return Claim("feasible", f"{opening} There is no bound on better ones: {cause}.{ending}")
    gaps = [row["gap"] for row in rows if row["gap"] is not None]
    if len(gaps) < len(rows) or front.unsolved:
        return Claim("feasible", f"{opening} The exact front is not whole; points with a bound: {len(gaps)}.{ending}")
    proof = _proof_sentence(trade_off, front, max(gaps))
    if max(gaps) <= settings.target_gap:
        return Claim("optimal", f"{opening} Proven: {proof[0].lower()}{proof[1:]}")
    return Claim("feasible", f"{opening} {proof}{ending}")


def _opening(trade_off: TradeOff, plan_count: int) -> str:
    plans = f"{plan_count} plans" if plan_count > 1 else "One plan"
    *others, last = trade_off.objectives
    return f"{plans} on the front of {', '.join(others)} and {last}."


def _proof_sentence(trade_off: TradeOff, front: Front, widest_gap: float) -> str:
    leading = trade_off.objectives[trade_off.leading]
    margin = f"by more than {as_percent(widest_gap)}"
    cap_names = dict.fromkeys(name for point in front.points for name in point.caps)
    if not cap_names:
        return f"No plan that is as good otherwise beats a point's {leading} {margin}."
    capped = " and ".join(cap_names).replace("total_kw", "the total size")
    return f"Within each point's cap on {capped}, no plan beats its {leading} {margin}."
