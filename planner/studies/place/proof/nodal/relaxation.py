"""The semidefinite relaxation of one operating point, for where Newton's multipliers prove too little."""

from collections import deque
from typing import NamedTuple

import numpy as np

from networks.arrays import Floats
from planner.framework.clock import Clock
from planner.studies.place.proof.exact.nodes import SizeRanges
from planner.studies.place.proof.nodal.boxes import Box, Limit, Lines
from planner.studies.place.proof.nodal.certificate import MOST_SHIFTS, least_of_form, least_of_ranges, least_of_slopes
from planner.studies.place.proof.nodal.forms import Forms
from planner.studies.place.proof.nodal.semidefinite import InteriorPoint, Programme
from planner.studies.place.proof.nodal.system import RATING, REACTIVE, VOLTAGE, System, rows_of

RATING_ROUNDS = 6
MOST_RATING_TANGENTS = 40
OVERLOAD = 1e-6
# The interior-point method stops once it could add only this share of what the bound still lacks.
SHARE_OF_SHORTFALL = 3e-3
SMALL_RESIDUAL = 1e-6
# In units of cost, for each unit of the apparent power that the lines take up.
CURRENT_REWARD = 0.005


class Relaxed(NamedTuple):
    """In the box, the objective is at least constant + slopes . sizes, and so at least `bound`. Slopes are by site.

    `sizes` and `products` are the relaxation's own solution, and are NaN if it reached none.
    """

    bound: float
    constant: float
    slopes: Floats
    multipliers: Floats
    sizes: Floats
    products: Floats


class _Rows(NamedTuple):
    """low <= forms @ products - given @ sizes <= high, with a size for every site."""

    low: Floats
    forms: Floats
    given: Floats
    high: Floats


class _Objective(NamedTuple):
    form: Floats
    size_price: float


class Relaxation:
    """`system` has one period."""

    def __init__(self, system: System, forms: Forms) -> None:
        self._system = system
        self._solver = InteriorPoint(system.pattern)
        self.lines = Lines(forms)
        self.forms = rows_of(system).toarray()
        count = len(system.v_set)
        self._voltage_rows = slice(VOLTAGE * count, RATING * count)
        self._given = np.zeros((len(self.forms), len(system.site_place)))
        sites = np.flatnonzero(system.site_place < count)
        self._given[system.site_place[sites], sites] = system.output[0]
        self._given[REACTIVE * count + system.site_place[sites], sites] = system.output[0] * system.kvar_per_kw
        # A rating joins the programme once a solution has broken it.
        self._is_in_use = np.arange(len(self.forms)) < RATING * count
        grid = forms.nodal.grid
        rated = np.flatnonzero(np.tile(np.isfinite(grid.max_power) & ~grid.is_switch, 2))
        self._loading = forms.power(*forms.branch_ends())[rated].toarray() / np.tile(grid.max_power, 2)[rated, None]
        self._rating_tangents: deque[Limit] = deque(maxlen=MOST_RATING_TANGENTS)

    def least_cost(self, box: Box, ceiling: float, tolerance: float, clock: Clock) -> Relaxed:
        objective = _Objective(self._system.loss, self._system.size_price)
        best = None
        for _ in range(RATING_ROUNDS):
            relaxed = self._minimise(objective, self._rows_in(box), box.sizes, ceiling, tolerance, clock)
            if best is None or relaxed.bound > best.bound:
                best = relaxed
            if best.bound >= ceiling or clock.expired or not self._add_broken_ratings(relaxed.products):
                break
        assert best is not None
        return best

    def least_of(self, form: Floats, box: Box, ceiling: float, most: float, tolerance: float, clock: Clock) -> float:
        """Among the plans in the box that cost no more than `ceiling`. Any value beyond `most` will do."""
        rows = self._rows_in(box)
        wanted = _Rows(
            low=np.append(rows.low, -np.inf),
            forms=np.vstack([rows.forms, self._system.loss]),
            given=np.vstack([rows.given, np.full(rows.given.shape[1], -self._system.size_price)]),
            high=np.append(rows.high, ceiling),
        )
        return self._minimise(_Objective(form, 0.0), wanted, box.sizes, most, tolerance, clock, to_the_end=True).bound

    def safe_multipliers(self, ranges: SizeRanges, tolerance: float, clock: Clock) -> Floats:
        """Those of the least cost when currents earn a reward. So their Lagrangian is definite with room to spare."""
        system = self._system
        rows = _Rows(*(part[: self._voltage_rows.stop] for part in self._rows_in(Box(ranges))))
        objective = _Objective(system.loss - CURRENT_REWARD * self.lines.apparent_loss, system.size_price)
        multipliers = self._minimise(objective, rows, ranges, np.inf, tolerance, clock).multipliers
        return np.append(multipliers, np.zeros(len(self.forms) - len(multipliers)))

    def ranges_in(self, box: Box) -> tuple[Floats, Floats]:
        """Those of the system's rows."""
        low, high = self._system.low[0].copy(), self._system.high[0].copy()
        for row, allowed in box.rows.items():
            low[row], high[row] = allowed
        return low, high

    def row_values(self, box: Box, relaxed: Relaxed) -> Floats:
        return self.forms @ relaxed.products - self._given[:, box.sizes.sites] @ relaxed.sizes

    def _rows_in(self, box: Box) -> _Rows:
        low, high = self.ranges_in(box)
        limits = [*self._rating_tangents, *self.lines.limits_in(box, low[self._voltage_rows], high[self._voltage_rows])]
        used = self._is_in_use
        return _Rows(
            low=np.append(low[used], [limit.low for limit in limits]),
            forms=np.vstack([self.forms[used], *(limit.form for limit in limits)]),
            given=np.vstack([self._given[used], np.zeros((len(limits), self._given.shape[1]))]),
            high=np.append(high[used], [limit.high for limit in limits]),
        )

    def _add_broken_ratings(self, products: Floats) -> bool:
        """Say whether there were any. The part of a flow along any direction is never more than its magnitude."""
        is_broken = ~self._is_in_use & (self.forms @ products > self._system.high[0] + OVERLOAD)
        self._is_in_use |= is_broken
        loading = self._loading @ products
        overloaded = np.flatnonzero(np.abs(loading) > 1 + OVERLOAD)
        for end in overloaded:
            direction = loading[end] / abs(loading[end])
            self._rating_tangents.append(Limit(-np.inf, (self._loading[end] * direction.conjugate()).real, 1.0))
        return bool(is_broken.any() or len(overloaded))

    def _minimise(
        self,
        objective: _Objective,
        rows: _Rows,
        ranges: SizeRanges,
        ceiling: float,
        tolerance: float,
        clock: Clock,
        *,
        to_the_end: bool = False,
    ) -> Relaxed:
        system = self._system
        programme, row_of_equation = _standard_form(objective, rows, ranges, system.max_total, len(system.v_set))
        is_free = ranges.widths > 0
        no_solution = (np.full(len(is_free), np.nan), np.full(len(system.loss), np.nan))
        best = Relaxed(-np.inf, -np.inf, np.zeros(len(system.site_place)), np.zeros(len(rows.low)), *no_solution)
        magnitudes = np.abs(rows.forms)
        v_high = rows.high[self._voltage_rows]
        for iterate in self._solver.iterates(programme):
            multipliers = np.zeros(len(rows.low))
            np.add.at(multipliers, row_of_equation, iterate.multipliers[: len(row_of_equation)])
            multipliers[np.isinf(np.where(multipliers > 0, rows.low, rows.high))] = 0.0
            form = objective.form - multipliers @ rows.forms
            constant = least_of_form(
                system.pattern, form, np.abs(objective.form) + np.abs(multipliers) @ magnitudes, v_high, MOST_SHIFTS
            )
            constant += least_of_ranges(multipliers, rows.low, rows.high)
            slopes = objective.size_price + multipliers @ rows.given
            bound = constant + least_of_slopes(slopes[ranges.sites], ranges.low, ranges.high, system.max_total)
            if bound > best.bound:
                best = best._replace(bound=bound, constant=constant, slopes=slopes, multipliers=multipliers)
            sizes = ranges.low.copy()
            sizes[is_free] += iterate.unknowns[: is_free.sum()]
            best = best._replace(sizes=np.minimum(sizes, ranges.high), products=iterate.products)

            enough = tolerance
            if not to_the_end:
                enough = max(tolerance, SHARE_OF_SHORTFALL * min(ceiling - best.bound, abs(best.bound)))
            value = objective.form @ iterate.products + objective.size_price * sizes.sum()
            is_solved = iterate.residual < SMALL_RESIDUAL and max(iterate.gap, value - best.bound) < enough < np.inf
            if best.bound >= ceiling or is_solved or iterate.gap < 1e-3 * tolerance or clock.expired:
                break
        return best


def _standard_form(
    objective: _Objective, rows: _Rows, ranges: SizeRanges, max_total: float, source: int
) -> tuple[Programme, np.ndarray]:
    """The programme, and the row that each of its first equations comes from. The others limit the sizes, and the
    last one holds the sources' node at 1.

    Its vector holds how far each size that can vary lies above its least, and then a slack for each inequality.
    """
    is_equality = rows.low == rows.high
    equal = np.flatnonzero(is_equality)
    upper = np.flatnonzero(~is_equality & np.isfinite(rows.high))
    lower = np.flatnonzero(~is_equality & np.isfinite(rows.low))
    origin = np.concatenate([equal, upper, lower])
    given = rows.given[:, ranges.sites][origin]
    right = np.concatenate([rows.high[equal], rows.high[upper], rows.low[lower]]) + given @ ranges.low

    is_free = ranges.widths > 0
    of_sizes = np.eye(is_free.sum())
    room = ranges.widths[is_free]
    if is_free.any() and ranges.high.sum() > max_total:
        of_sizes = np.vstack([of_sizes, np.ones(len(of_sizes))])
        room = np.append(room, max_total - ranges.low.sum())
    signs = np.repeat([1.0, -1.0, 1.0], [len(upper), len(lower), len(room)])
    slacks = np.vstack([np.zeros((len(equal), len(signs))), np.diag(signs)])
    of_source = np.zeros(rows.forms.shape[1])
    of_source[source] = 1.0
    columns = np.hstack([np.vstack([-given[:, is_free], of_sizes]), slacks])
    programme = Programme(
        objective=objective.form,
        prices=np.append(np.full(is_free.sum(), objective.size_price), np.zeros(len(signs))),
        rows=np.vstack([rows.forms[origin], np.zeros((len(room), rows.forms.shape[1])), of_source]),
        columns=np.vstack([columns, np.zeros(columns.shape[1])]),
        right=np.concatenate([right, room, [1.0]]),
    )
    return programme, origin
