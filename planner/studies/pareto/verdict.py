"""What may be claimed for a front: each point's bound, the indicators and the compromise."""

from typing import Any

import numpy as np
import pandas as pd

from metaheuristics.fronts.indicators import Yardstick
from planner.optimisation.answers import BOUND_TOLERANCE, Claim, outcome, relative_gap
from planner.optimisation.fronts import Front, Point, TradeOff
from planner.optimisation.settings import EXACT_METHODS, SolveSettings
from planner.studies.pareto.result import ParetoResult


def pareto_result(
    trade_off: TradeOff,
    front: Front,
    reference: Front,
    settings: SolveSettings,
    command: str,
    seconds: float,
    stopped: str,
) -> ParetoResult:
    rows = [_row(trade_off, point) for point in front.points]
    claim, indicators, compromise = _claim(trade_off, front, rows, settings, stopped), dict[str, Any](), None
    reference, ideal, nadir = Front() if reference.unsolved else reference, list[float](), list[float]()
    if rows:
        yardstick = Yardstick((reference if reference.points else front).values)
        indicators = yardstick.indicators(front.values) | ({} if reference.points or front.is_exact else {"igd": None})
        compromise, ideal, nadir = (
            yardstick.compromise(front.values),
            yardstick.ideal.tolist(),
            yardstick.nadir.tolist(),
        )
        claim = claim._replace(bound=rows[compromise]["bound"])
    objective = None if compromise is None else front.points[compromise].values[trade_off.leading]
    plans = [{"point": n, **row} for n, point in enumerate(front.points, 1) for row in trade_off.rows(point.plan)]
    return ParetoResult(
        **outcome(claim, objective, settings, front.evaluations, seconds),
        case=trade_off.case.name,
        violations=[],
        notes=[],
        command=command,
        objectives=trade_off.objectives,
        leading=trade_off.objectives[trade_off.leading],
        front=pd.DataFrame(rows),
        compromise=compromise,
        hypervolume=indicators.get("hypervolume"),
        indicators=indicators,
        ideal=ideal,
        nadir=nadir,
        plans=pd.DataFrame(plans) if plans else pd.DataFrame(columns=["point"]),
        convergence=pd.DataFrame(),
        warnings=trade_off.case.warnings,
        _trade_off=trade_off,
        _reference=reference,
        input_files=trade_off.case.files,
        case_source=trade_off.case.source,
    )


def _row(trade_off: TradeOff, point: Point) -> dict[str, Any]:
    value, bound = point.values[trade_off.leading], point.bound
    is_sound = bound is not None and -np.inf < bound <= value + BOUND_TOLERANCE * (abs(value) + 1)
    bound = min(bound, value) if is_sound and bound is not None else None
    proof = {"caps": dict(point.caps), "bound": bound, "gap": relative_gap(value, bound)}
    return {"objectives": list(point.values), **trade_off.record(point.plan), **proof}


def _claim(
    trade_off: TradeOff, front: Front, rows: list[dict[str, Any]], settings: SolveSettings, stopped: str
) -> Claim:
    stopped = f" {stopped}." if stopped else ""
    if front.is_infeasible:
        return Claim("infeasible", "Proven: no plan can meet the limits.")
    if not rows:
        return Claim("no_solution", f"No plan that meets the limits was found, though one may exist.{stopped}")
    count = f"{len(rows)} plans" if len(rows) > 1 else "One plan"
    opening = f"{count} on the front of {', '.join(trade_off.objectives[:-1])} and {trade_off.objectives[-1]}."
    if not front.is_exact:
        cause = trade_off.no_exact if settings.method in EXACT_METHODS else f"{settings.method_name} only searches"
        return Claim("feasible", f"{opening} There is no bound on better ones: {cause}.{stopped}")
    gaps = [row["gap"] for row in rows]
    if None in gaps or front.unsolved:
        bounded = len(gaps) - gaps.count(None)
        return Claim("feasible", f"{opening} The exact front is not whole; points with a bound: {bounded}.{stopped}")
    leading, widest = trade_off.objectives[trade_off.leading], round(100 * max(gaps), 7)
    capped = " and ".join({name: None for row in rows for name in row["caps"]}).replace("total_kw", "the total size")
    proof = f"Within each point's cap on {capped}, no plan beats its {leading} by more than {widest:.2g} %."
    proof = (
        proof if capped else f"No plan that is as good otherwise beats a point's {leading} by more than {widest:.2g} %."
    )
    if max(gaps) <= settings.target_gap:
        return Claim("optimal", f"{opening} Proven: {proof[0].lower()}{proof[1:]}")
    return Claim("feasible", f"{opening} {proof}{stopped}")
