"""A reported plan solved again by another program, and again with the network's controls acting."""

from typing import Any, NamedTuple

import numpy as np

from networks.arrays import Indices
from networks.errors import ConvergenceError
from networks.model import NetworkModel
from networks.periods import FEW_PERIODS
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries, solve_time_series


class SecondLook(NamedTuple):
    """`with_controls` has the plan's figures with the controls acting. It is None if there are none to let act."""

    notes: list[str]
    with_controls: dict[str, Any] | None = None


def confirm(model: NetworkModel, plan: Plan, series: TimeSeries) -> None:
    """Raises ConvergenceError if the model has another program to ask, and that disagrees with `series`."""
    if model.confirmed_by:
        model.confirm(plan.injections(series.periods.only(_periods_to_confirm(series))))


def second_look(model: NetworkModel, plan: Plan, series: TimeSeries) -> SecondLook:
    """For a plan that was confirmed."""
    if not model.confirmed_by:
        return SecondLook([])
    rows = _periods_to_confirm(series)
    is_whole = len(rows) == len(series.periods)
    extent = "" if is_whole else f" in the {len(rows)} most extreme of the {len(series.periods):,} periods"
    confirmation = f"These figures were confirmed by {model.confirmed_by}{extent}."
    acting_model = model.with_controls_acting
    if acting_model is None:
        return SecondLook([confirmation])
    try:
        acting = solve_time_series(acting_model, plan.injections(series.periods.only(rows)), acting_model.solve)
    except ConvergenceError as error:
        return SecondLook([confirmation, f"With the controls acting there is no answer: {error}."], {"settled": False})
    figures = {
        "settled": True,
        "periods": len(rows),
        "loss_kw": acting.mean_kw("loss_kw") if is_whole else None,
        "v_min_pu": acting.v_min.value,
        "v_max_pu": acting.v_max.value,
        "unbalance_pct": acting.unbalance_pct,
        "violations": acting.violations,
    }
    return SecondLook([confirmation, _acting_in_words(acting, is_whole)], figures)


def _periods_to_confirm(series: TimeSeries) -> Indices:
    """The other program is slow. Of many periods it gets those in which some figure is at its least or its greatest."""
    if len(series.periods) <= FEW_PERIODS:
        return np.arange(len(series.periods))
    figures = np.array(list(series.by_period.values()), dtype=float)
    return np.union1d(figures.argmin(axis=1), figures.argmax(axis=1))


def _acting_in_words(acting: TimeSeries, is_whole: bool) -> str:
    if not is_whole:
        loss = "in those periods"
    elif acting.periods.is_snapshot:
        loss = f"the loss is {acting.mean_kw('loss_kw'):,.3f} kW and"
    else:
        loss = f"the loss is {acting.energy_kwh('loss_kw'):,.3f} kWh and"
    voltages = f"the voltages run from {acting.v_min.value:.5f} to {acting.v_max.value:.5f} pu"
    limits = "Every limit is then met."
    if acting.violations:
        limits = f"Not every limit is then met: {acting.violations[0].message}."
    return f"With the controls acting, {loss} {voltages}. {limits}"
