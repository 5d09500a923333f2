"""Best sizes at given sites, by gradient: sequential quadratic programming on the AC power flow."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from metaheuristics.search import INFEASIBLE
from networks.arrays import Floats, Indices
from networks.model import DIVERGED, SEARCH_TOLERANCE
from planner.studies.place.search.encoding import round_to_steps
from planner.studies.place.search.trials import Trial, Trials

DIFFERENCE = 1e-4
# Limits this close are given to the optimiser from the start; any others join when they break.
NEAR = 0.005
MOST_NEW_LIMITS = 30
MOST_NEW_PEAKS = 8
ROUNDS = 5
# Stay this far inside each limit, so that the optimiser's tolerance does not cross it.
CLEARANCE = 2e-9
# A start whose scaled cost is this far above that of building nothing lies near voltage collapse.
FAR_TOO_COSTLY = 2.0
# Shares of its size at which such a start is tried again.
RETREATS = 0.25 ** np.arange(1, 10)
# At a weak bus the scaled cost bends more sharply than this, so the size there gets a finer scale.
SHARPEST_BEND = 200.0
# The rows of a linearisation are the smooth part of the cost, then the margins, and then the peaks.
COST_ROW = 0
FIRST_MARGIN_ROW = 1


def polish(trials: Trials, sites: Sequence[int], sizes: Sequence[float]) -> Trial:
    """Where no sizes meet the limits, the sizes that come nearest."""
    problem = trials.problem
    buses = np.array(sites, dtype=np.int64)
    found = _Sizing(trials, buses).solve(np.array(sizes))
    if not problem.step:
        return trials.best_of(buses, found[None, :])
    round_to_steps(found, problem.step, problem.max_total)
    return _walk_steps(trials, buses, found)


class _Linearisation(NamedTuple):
    """Each row's value and gradient at some scaled sizes, and the cost's second derivative by each size."""

    values: Floats
    slopes: Floats
    bends: Floats
    converged: bool


class _Sizing:
    """The variables are the scaled sizes and one more.

    That is the amount by which limits may be broken, or else a ceiling over the branches' stability indices, whose
    maximum is not smooth.
    """

    def __init__(self, trials: Trials, sites: Indices) -> None:
        problem = trials.problem
        self._problem = problem
        self._trials = trials
        self._sites = sites
        total_load = max(np.abs(problem.layout.load).sum(), 1e-3)
        usual_size = min(problem.max_size, total_load / len(sites))
        self._scale = np.full(len(sites), usual_size)
        self._cost_scale = problem.cost_scale
        self._offsets = DIFFERENCE * _single_moves(len(sites))
        self._linearised_at = b""
        self._watched_margins = np.zeros(0, dtype=int)
        self._watched_peak_rows = np.zeros(0, dtype=int)
        self._first_peak_row = FIRST_MARGIN_ROW + len(problem.model.movable_margins)

    def solve(self, sizes: Floats) -> Floats:
        scaled = self._sound_start(self._buildable(sizes))
        for attempt in range(ROUNDS):
            values = self._linearised(scaled).values
            margins = values[FIRST_MARGIN_ROW : self._first_peak_row]
            unwatched = np.where(self._problem.model.movable_margins, margins, -np.inf)
            unwatched[self._watched_margins] = -np.inf
            worst = np.argsort(-unwatched)[:MOST_NEW_LIMITS]
            peaks = values[self._first_peak_row :]
            highest_rows = self._first_peak_row + np.argsort(-peaks)[:MOST_NEW_PEAKS]
            has_new_limit = unwatched[worst[0]] > max(self._excess(scaled), SEARCH_TOLERANCE)
            has_new_peak = len(peaks) > 0 and highest_rows[0] not in self._watched_peak_rows
            if attempt > 0 and not has_new_limit and not has_new_peak:
                break
            self._watched_margins = np.union1d(self._watched_margins, worst[unwatched[worst] > -NEAR])
            self._watched_peak_rows = np.union1d(self._watched_peak_rows, highest_rows)
            scaled = self._best_within_watched_limits(scaled)
        return self._buildable(scaled * self._scale)

    def _best_within_watched_limits(self, scaled: Floats) -> Floats:
        """If the direct descent ends outside the limits, get inside them first and descend from there."""
        cheapest = self._descend(scaled, least_excess=False)
        if not self._excess(cheapest) > SEARCH_TOLERANCE:
            return cheapest
        nearest = self._descend(scaled, least_excess=True)
        if self._excess(nearest) <= SEARCH_TOLERANCE:
            cheapest = self._descend(nearest, least_excess=False)
            if self._excess(cheapest) <= SEARCH_TOLERANCE:
                return cheapest
        return nearest

    def _sound_start(self, sizes: Floats) -> Floats:
        """Scaled sizes at which the flow converges, and at which the gradients mean something."""
        start = self._linearised(sizes / self._scale)
        is_too_costly = start.values[COST_ROW] > self._problem.cost_of_nothing / self._cost_scale + FAR_TOO_COSTLY
        if is_too_costly or not start.converged:
            sizes = self._retreat(sizes)
        for _ in RETREATS:
            bends = self._linearised(sizes / self._scale).bends
            is_too_coarse = np.isnan(bends) | (bends > SHARPEST_BEND)
            if not is_too_coarse.any():
                break
            self._scale[is_too_coarse] /= 4
            self._linearised_at = b""
        return sizes / self._scale

    def _retreat(self, sizes: Floats) -> Floats:
        """Smaller sizes: all of them together, and then each alone, since one weak bus may be the cause."""
        shares = np.append(1.0, RETREATS)
        best = self._best_of(np.outer(shares, sizes))
        if len(sizes) == 1:
            return best
        for unit in range(len(sizes)):
            tried = np.tile(best, (len(shares), 1))
            tried[:, unit] = shares * sizes[unit]
            best = self._best_of(tried)
        return best

    def _best_of(self, sizes: Floats) -> Floats:
        return sizes[self._trials.merit(self._sites, sizes).argmin()]

    def _buildable(self, sizes: Floats) -> Floats:
        sizes = np.clip(np.nan_to_num(sizes), 0, self._problem.max_size)
        return sizes * min(1.0, self._problem.max_total / max(sizes.sum(), 1e-300))

    def _excess(self, scaled: Floats) -> float:
        """The most by which a watched limit is broken."""
        margins = self._linearised(scaled).values[FIRST_MARGIN_ROW + self._watched_margins]
        return float(margins.max(initial=-np.inf))

    def _linearised(self, scaled: Floats) -> _Linearisation:
        """The optimiser asks several times at each point, so the latest is kept."""
        if scaled.tobytes() != self._linearised_at:
            self._latest = self._central_differences(scaled)
            self._linearised_at = scaled.tobytes()
        return self._latest

    def _central_differences(self, scaled: Floats) -> _Linearisation:
        evaluated = self._trials(self._sites, (scaled + self._offsets) * self._scale, with_margins=True)
        smooth_cost = evaluated.cost
        if evaluated.peaks.size:
            smooth_cost = smooth_cost - evaluated.peaks.max(axis=1)
        values = np.column_stack(
            [smooth_cost / self._cost_scale, evaluated.margins, evaluated.peaks / self._cost_scale]
        )
        centre = 0
        above = slice(1, len(scaled) + 1)
        below = slice(len(scaled) + 1, None)
        bends = (values[above, COST_ROW] + values[below, COST_ROW] - 2 * values[centre, COST_ROW]) / DIFFERENCE**2
        # The cost of a flow that diverges must repel, whatever the objective's level.
        diverged = np.isnan(evaluated.cost)
        values[diverged] = DIVERGED
        values[diverged, COST_ROW] += self._problem.cost_of_nothing / self._cost_scale
        slopes = (values[above] - values[below]).T / (2 * DIFFERENCE)
        return _Linearisation(values[centre], slopes, bends, converged=not diverged[centre])

    def _descend(self, scaled: Floats, *, least_excess: bool) -> Floats:
        """Minimise the cost within the watched limits, or else the amount by which they are broken."""
        problem = self._problem
        margin_rows = FIRST_MARGIN_ROW + self._watched_margins
        # `lifted` is 1 for each row that must stay under the last variable, and 0 for each that must stay under zero.
        last_range: tuple[float | None, float | None]
        if least_excess:
            rows = margin_rows
            lifted = np.ones(len(rows))
            last_range = (-NEAR, None)
        else:
            peak_rows = self._watched_peak_rows
            rows = np.concatenate([margin_rows, peak_rows])
            lifted = np.append(np.zeros(len(margin_rows)), np.ones(len(peak_rows)))
            last_range = (None, None) if len(peak_rows) else (0, 0)
        largest_scale = self._scale.max()
        total_slopes = self._scale / largest_scale

        def objective(point: Floats) -> tuple[float, Floats]:
            if least_excess:
                return point[-1], np.append(np.zeros(len(scaled)), 1.0)
            linearised = self._linearised(point[:-1])
            return linearised.values[COST_ROW] + point[-1], np.append(linearised.slopes[COST_ROW], 1.0)

        def room(point: Floats) -> Floats:
            in_rows = lifted * point[-1] - CLEARANCE - self._linearised(point[:-1]).values[rows]
            in_total = problem.max_total / largest_scale - total_slopes @ point[:-1]
            return np.append(in_rows, in_total)

        def room_slopes(point: Floats) -> Floats:
            by_size = -np.vstack([self._linearised(point[:-1]).slopes[rows], total_slopes])
            return np.column_stack([by_size, np.append(lifted, 0.0)])

        last_start = self._linearised(scaled).values[rows[lifted > 0]].max(initial=0.0)
        size_ranges = [(0, problem.max_size / scale) for scale in self._scale]
        result = minimize(
            objective,
            np.append(scaled, last_start),
            jac=True,
            method="SLSQP",
            bounds=[*size_ranges, last_range],
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"ftol": 1e-11, "maxiter": 30 + 5 * len(scaled)},
        )
        return self._buildable(result.x[:-1] * self._scale) / self._scale


def _single_moves(unit_count: int) -> Floats:
    """A row for no move, then one for each unit up by 1, and then one for each unit down by 1."""
    return np.vstack([np.zeros(unit_count), np.eye(unit_count), -np.eye(unit_count)])


def _walk_steps(trials: Trials, sites: Indices, sizes: Floats) -> Trial:
    """Move one or two units by a step for as long as that helps."""
    problem = trials.problem
    single = _single_moves(len(sites))
    pairs = single[:, None] + single[None, :]
    moves = np.unique(pairs.reshape(-1, len(sites)), axis=0)
    slack = problem.step / 2
    best = trials.best_of(sites, sizes[None, :])
    most_moves = 100 if best.fitness < INFEASIBLE else 10
    for _ in range(most_moves):
        steps = np.rint(np.array(best.sizes) / problem.step)
        near = (steps + moves) * problem.step
        is_allowed = (near >= 0).all(axis=1)
        is_allowed &= near.max(axis=1) < problem.max_size + slack
        is_allowed &= near.sum(axis=1) < problem.max_total + slack
        trial = trials.best_of(sites, near[is_allowed])
        if trial.fitness >= best.fitness:
            break
        best = trial
    return best
