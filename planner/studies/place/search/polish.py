"""Best sizes at given sites, by gradient: sequential quadratic programming on the AC power flow."""

from collections.abc import Sequence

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
# Stay this far inside each limit, so that the optimiser's own tolerance does not cross it.
CLEARANCE = 2e-9
# A start whose scaled cost is this far above that of building nothing lies near voltage collapse.
FAR_TOO_COSTLY = 2.0
# Shares of its size at which such a start is tried again.
RETREATS = 0.25 ** np.arange(1, 10)
# At a weak bus the scaled cost bends more sharply than this, so the size there gets a finer scale.
SHARPEST_BEND = 200.0


def polish(trials: Trials, sites: Sequence[int], sizes: Sequence[float]) -> Trial:
    """Where no sizes meet the limits, the sizes that come nearest."""
    problem, places = trials.problem, np.array(sites, dtype=np.int64)
    found = _Sizing(trials, places).solve(np.array(sizes))
    if not problem.step:
        return trials.best_of(places, found[None, :])
    round_to_steps(found, problem.step, problem.max_total)
    return _walk_steps(trials, places, found)


class _Sizing:
    """The variables are the scaled sizes and one more.

    That is the amount by which limits may be broken, or else a ceiling over the branches' stability indices, whose
    maximum is not smooth.
    """

    def __init__(self, trials: Trials, sites: Indices) -> None:
        problem = self._problem = trials.problem
        self._trials, self._sites = trials, sites
        usual_size = min(problem.max_size, max(np.abs(problem.layout.load).sum(), 1e-3) / len(sites))
        self._scale = np.full(len(sites), usual_size)
        self._offsets = DIFFERENCE * np.vstack([np.zeros(len(sites)), np.eye(len(sites)), -np.eye(len(sites))])
        self._at = b""
        self._watched = self._peaks = np.zeros(0, dtype=int)
        self._cost_scale, self._first_peak = problem.cost_scale, 1 + len(problem.model.movable_margins)

    def solve(self, sizes: Floats) -> Floats:
        scaled = self._sound_start(self._buildable(sizes))
        for attempt in range(ROUNDS):
            values = self._linearised(scaled)[0]
            margins = np.where(self._problem.model.movable_margins, values[1 : self._first_peak], -np.inf)
            margins[self._watched] = -np.inf
            worst = np.argsort(-margins)[:MOST_NEW_LIMITS]
            highest = self._first_peak + np.argsort(-values[self._first_peak :])[:MOST_NEW_PEAKS]
            is_broken = margins[worst[0]] > max(self._excess(scaled), SEARCH_TOLERANCE)
            if attempt and not is_broken and set(highest[:1]) <= set(self._peaks):
                break
            self._watched = np.union1d(self._watched, worst[margins[worst] > -NEAR])
            self._peaks = np.union1d(self._peaks, highest)
            found = self._descend(scaled, least_excess=False)
            if self._excess(found) > SEARCH_TOLERANCE:
                found = self._descend(scaled, least_excess=True)
                if self._excess(found) <= SEARCH_TOLERANCE:
                    better = self._descend(found, least_excess=False)
                    found = better if self._excess(better) <= SEARCH_TOLERANCE else found
            scaled = found
        return self._buildable(scaled * self._scale)

    def _sound_start(self, sizes: Floats) -> Floats:
        """Scaled sizes at which the flow converges, and at which the gradients mean something."""
        smooth_cost = self._linearised(sizes / self._scale)[0][0]
        is_too_costly = smooth_cost > self._problem.cost_of_nothing / self._cost_scale + FAR_TOO_COSTLY
        if is_too_costly or not self._converged[0]:
            sizes = self._retreat(sizes)
        for _ in RETREATS:
            self._linearised(sizes / self._scale)
            is_too_coarse = ~(self._bends <= SHARPEST_BEND)
            if not is_too_coarse.any():
                break
            self._scale[is_too_coarse] /= 4
            self._at = b""
        return sizes / self._scale

    def _retreat(self, sizes: Floats) -> Floats:
        """Smaller sizes: all of them together, and then each alone, since one weak bus may be the cause."""
        shares = np.append(1.0, RETREATS)[:, None]
        together = self._best_of(shares * sizes)
        if len(sizes) == 1:
            return together
        best = together
        for unit in range(len(sizes)):
            tried = np.tile(best, (len(shares), 1))
            tried[:, unit] = shares[:, 0] * sizes[unit]
            best = self._best_of(tried)
        return best

    def _best_of(self, sizes: Floats) -> Floats:
        return sizes[self._trials.merit(self._sites, sizes).argmin()]

    def _buildable(self, sizes: Floats) -> Floats:
        sizes = np.clip(np.nan_to_num(sizes), 0, self._problem.max_size)
        return sizes * min(1.0, self._problem.max_total / max(sizes.sum(), 1e-300))

    def _excess(self, scaled: Floats) -> float:
        return float(self._linearised(scaled)[0][1 + self._watched].max(initial=-np.inf))

    def _linearised(self, scaled: Floats) -> tuple[Floats, Floats]:
        """The smooth part of the cost, the margins and the peaks, with their gradients by central differences."""
        if scaled.tobytes() != self._at:
            evaluated = self._trials(self._sites, (scaled + self._offsets) * self._scale, with_margins=True)
            cost, _, margins, peaks = evaluated
            smooth = cost - peaks.max(axis=1) if peaks.size else cost
            values = np.column_stack([smooth / self._cost_scale, margins, peaks / self._cost_scale])
            above, below = slice(1, len(scaled) + 1), slice(len(scaled) + 1, None)
            self._converged = ~np.isnan(cost)
            self._bends = (values[above, 0] + values[below, 0] - 2 * values[0, 0]) / DIFFERENCE**2
            # The cost of a flow that diverges must repel, whatever the objective's own level.
            values[~self._converged] = DIVERGED
            values[~self._converged, 0] += self._problem.cost_of_nothing / self._cost_scale
            self._values = values[0]
            self._slopes = (values[above] - values[below]).T / (2 * DIFFERENCE)
            self._at = scaled.tobytes()
        return self._values, self._slopes

    def _descend(self, scaled: Floats, *, least_excess: bool) -> Floats:
        problem, peaks = self._problem, self._peaks[:0] if least_excess else self._peaks
        rows = np.concatenate([1 + self._watched, peaks])
        # The rows that the last variable lifts.
        lifted = np.append(np.full(len(self._watched), float(least_excess)), np.ones(len(peaks)))
        largest_scale = self._scale.max()
        total_slopes = self._scale / largest_scale

        def objective(point: Floats) -> tuple[float, Floats]:
            if least_excess:
                return point[-1], np.append(np.zeros(len(scaled)), 1.0)
            values, slopes = self._linearised(point[:-1])
            return values[0] + point[-1], np.append(slopes[0], 1.0)

        def room(point: Floats) -> Floats:
            spare = problem.max_total / largest_scale - total_slopes @ point[:-1]
            return np.append(lifted * point[-1] - CLEARANCE - self._linearised(point[:-1])[0][rows], spare)

        def room_slopes(point: Floats) -> Floats:
            by_size = -np.vstack([self._linearised(point[:-1])[1][rows], total_slopes])
            return np.column_stack([by_size, np.append(lifted, 0.0)])

        last_range = (-NEAR, None) if least_excess else (None, None) if len(peaks) else (0, 0)
        result = minimize(
            objective,
            np.append(scaled, self._linearised(scaled)[0][rows[lifted > 0]].max(initial=0.0)),
            jac=True,
            method="SLSQP",
            bounds=[*((0, problem.max_size / scale) for scale in self._scale), last_range],
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"ftol": 1e-11, "maxiter": 30 + 5 * len(scaled)},
        )
        return self._buildable(result.x[:-1] * self._scale) / self._scale


def _walk_steps(trials: Trials, sites: Indices, sizes: Floats) -> Trial:
    """Move one or two units by a step for as long as that helps."""
    problem = trials.problem
    single = np.vstack([np.zeros(len(sites)), np.eye(len(sites)), -np.eye(len(sites))])
    moves = np.unique((single[:, None] + single[None, :]).reshape(-1, len(sites)), axis=0)
    best = trials.best_of(sites, sizes[None, :])
    for _ in range(100 if best.fitness < INFEASIBLE else 10):
        near = (np.rint(np.array(best.sizes) / problem.step) + moves) * problem.step
        slack = problem.step / 2
        allowed = (near >= 0).all(axis=1) & (near.max(axis=1) < problem.max_size + slack)
        trial = trials.best_of(sites, near[allowed & (near.sum(axis=1) < problem.max_total + slack)])
        if trial.fitness >= best.fitness:
            break
        best = trial
    return best
