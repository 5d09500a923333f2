"""A network with the limits that a study's options give it."""

from dataclasses import dataclass, replace

import numpy as np

from networks.any_network import AnyNetwork
from networks.arguments import argument
from networks.errors import Findings
from networks.grid import Grid
from networks.model import LIMIT_TOLERANCE, Limits
from networks.opendss.network import FeederNetwork
from planner.operation.time_series import TimeSeries

# A limit that is already broken is moved this far beyond the value reached, so that rounding does not break it again.
ROUNDING_ALLOWANCE = 2 * LIMIT_TOLERANCE


@dataclass(frozen=True, kw_only=True)
class LimitOptions:
    v_min: float | None = None
    v_max: float | None = None
    max_unbalance_pct: float | None = None
    ignore_ratings: bool = False
    no_worse: bool = False


def with_chosen_limits(network: AnyNetwork, options: LimitOptions, findings: Findings) -> AnyNetwork:
    if isinstance(network, FeederNetwork):
        return replace(network, limits=_feeder_limits(network.limits, options, findings))
    grid = _with_voltage_limits(network.grid, options, findings)
    if options.ignore_ratings:
        no_rating = np.full(len(grid.branches), np.inf)
        grid = replace(grid, max_power=no_rating, max_current=no_rating)
    return replace(network, grid=grid)


def with_broken_limits_accepted(network: AnyNetwork, base: TimeSeries) -> AnyNetwork:
    """Each limit that `base` breaks is moved to the worst value that it reaches in any period."""
    limits = base.limits
    v_min = _moved(limits.v_min, base.lowest_voltage.values, -ROUNDING_ALLOWANCE)
    v_max = _moved(limits.v_max, base.highest_voltage.values, ROUNDING_ALLOWANCE)
    max_loading = _moved(limits.max_loading, base.highest_loading.values, ROUNDING_ALLOWANCE)
    if isinstance(network, FeederNetwork):
        max_unbalance_pct = _moved(limits.max_unbalance_pct, base.highest_unbalance.values, 100 * ROUNDING_ALLOWANCE)
        moved = replace(
            network.limits, v_min=v_min, v_max=v_max, max_loading=max_loading, max_unbalance_pct=max_unbalance_pct
        )
        return replace(network, limits=moved)
    grid = replace(
        network.grid,
        v_min=v_min,
        v_max=v_max,
        max_power=network.grid.max_power * max_loading,
        max_current=network.grid.max_current * max_loading,
        accepted_loading=max_loading,
    )
    return replace(network, grid=grid)


def _moved(allowed: np.ndarray, reached: np.ndarray, allowance: float) -> np.ndarray:
    """`allowance` is negative for a lower limit."""
    is_broken = reached > allowed if allowance > 0 else reached < allowed
    return np.where(is_broken, reached + allowance, allowed)


def _feeder_limits(limits: Limits, options: LimitOptions, findings: Findings) -> Limits:
    if options.v_min is not None:
        limits = replace(limits, v_min=np.full(len(limits.points), float(options.v_min)))
    if options.v_max is not None:
        limits = replace(limits, v_max=np.full(len(limits.points), float(options.v_max)))
    _check_order(limits.v_min, limits.v_max, options, findings)
    if options.max_unbalance_pct is not None:
        limits = replace(
            limits, max_unbalance_pct=np.full(len(limits.unbalance_buses), float(options.max_unbalance_pct))
        )
    if options.ignore_ratings:
        limits = replace(limits, is_rated=np.zeros(len(limits.branches), dtype=bool))
    return limits


def _with_voltage_limits(grid: Grid, options: LimitOptions, findings: Findings) -> Grid:
    v_min, v_max = grid.v_min, grid.v_max
    if options.v_min is not None:
        v_min = np.full(len(grid.buses), float(options.v_min))
    if options.v_max is not None:
        v_max = np.full(len(grid.buses), float(options.v_max))
    # A case often pins its source with equal limits, which one new limit should not turn into a contradiction.
    is_pinned_outside = (grid.v_min == grid.v_max) & (v_min > v_max)
    if options.v_min is None:
        v_min = np.where(is_pinned_outside, 0.0, v_min)
    elif options.v_max is None:
        v_max = np.where(is_pinned_outside, 2.0, v_max)
    _check_order(v_min, v_max, options, findings)
    return replace(grid, v_min=v_min, v_max=v_max)


def _check_order(v_min: np.ndarray, v_max: np.ndarray, options: LimitOptions, findings: Findings) -> None:
    if (v_min > v_max).any():
        worst = int((v_min - v_max).argmax())
        cause = f"the lower voltage limit, {v_min[worst]:g} pu, is above the upper, {v_max[worst]:g} pu"
        findings.fault(cause, argument("v_max" if options.v_min is None else "v_min"))
