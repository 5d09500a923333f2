"""One power flow: choose the solver, apply reactive limits, and say why if there is no solution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.errors import ConvergenceError, Fault, InputError
from networks.flow.batch import BatchSolver
from networks.flow.decoupled import fast_decoupled
from networks.flow.feeder import Feeder, NotRadialError, build_feeder
from networks.flow.meshed import Q_LIMIT_TOLERANCE_PU, BatchNewton
from networks.flow.newton import newton
from networks.flow.nodal import NodalModel
from networks.flow.sweep import Sweep
from networks.grid import PQ, PV, Grid

METHODS = ("auto", "sweep", "newton", "fast-decoupled")
LOAD_FRACTION_TOLERANCE = 0.005

Iteration = Callable[[NodalModel, Indices, Complexes, Complexes], tuple[Complexes, int] | None]


@dataclass(frozen=True, eq=False)
class Solution:
    """A converged flow, in per unit. Arrays are by bus or by branch, except `node_kind`."""

    nodal: NodalModel
    method: str
    iterations: int
    added: Complexes
    voltage: Complexes
    node_kind: Indices

    @property
    def grid(self) -> Grid:
        return self.nodal.grid

    @cached_property
    def injection(self) -> Complexes:
        return self.nodal.bus_injection(self.voltage, self.grid.generation - self.grid.load + self.added)

    @property
    def generation(self) -> Complexes:
        """Output of the sources and the existing generators."""
        return self.injection + self.grid.load - self.added

    @cached_property
    def branch_powers(self) -> tuple[Complexes, Complexes]:
        return self.nodal.branch_powers(self.voltage, self.injection)

    @cached_property
    def loading(self) -> Floats:
        return self.nodal.loading(self.voltage, *self.branch_powers)

    @property
    def loss_kw(self) -> float:
        return float(np.add(*self.branch_powers).real.sum() * self.grid.base_kva)

    @property
    def node_voltage(self) -> Complexes:
        voltage = np.empty(self.nodal.size, dtype=complex)
        voltage[self.nodal.node] = self.voltage
        return voltage


class PowerFlow:
    """The solvers of one grid, with what they share prepared once."""

    def __init__(self, grid: Grid, *, q_limits: bool = False) -> None:
        self.grid = grid
        self.q_limits = q_limits
        self.nodal = NodalModel(grid)
        self.feeder: Feeder | None = None
        self.not_radial = ""
        try:
            self.feeder = build_feeder(grid)
        except NotRadialError as reason:
            self.not_radial = str(reason)

    def __reduce__(self) -> tuple[Callable[..., "PowerFlow"], tuple[Grid]]:
        """Factorisations cannot be sent to another process, so it prepares its own."""
        return partial(PowerFlow, q_limits=self.q_limits), (self.grid,)

    @property
    def can_sweep(self) -> bool:
        return self.feeder is not None and not self.feeder.holds_voltage

    @cached_property
    def batch(self) -> BatchSolver:
        if self.feeder is not None and self.can_sweep:
            return Sweep(self.feeder)
        return self.batch_newton

    @cached_property
    def batch_newton(self) -> BatchSolver:
        unlimited = PowerFlow(self.grid) if self.q_limits else self
        with np.errstate(all="ignore"):
            # A profile may keep the load well below the case's own, which then need not have a solution.
            base = unlimited._attempt(np.zeros(len(self.grid.buses), dtype=complex), "auto")
        return BatchNewton(self.nodal, base.node_voltage if base else self._starts[-1], q_limits=self.q_limits)

    def check_method(self, method: str) -> None:
        if method == "sweep" and not self.can_sweep:
            cause = self.not_radial or "a generator holds the voltage at a pv bus"
            raise InputError(Fault(f"the sweep needs a plain radial feeder, but {cause}; use newton", "--method"))

    def solve(self, added: Complexes | None = None, method: str = "auto") -> Solution:
        """`added` is the injection of new units by bus. Raises ConvergenceError, never returns a failed flow."""
        added = np.zeros(len(self.grid.buses), dtype=complex) if added is None else added
        self.check_method(method)
        with np.errstate(all="ignore"):
            if solution := self._attempt(added, method):
                return solution
            if method not in ("auto", "newton") and self._attempt(added, "newton"):
                raise ConvergenceError(f"the {method} method did not converge, but newton does; use that")
            raise self._overload(added)

    def _attempt(self, added: Complexes, method: str) -> Solution | None:
        if method in ("auto", "sweep") and self.can_sweep:
            sites = np.flatnonzero(added)
            flow = self.batch.solve(sites[None, :], added[sites][None, :])
            if np.isfinite(flow.loss[0]):
                return Solution(self.nodal, "sweep", int(flow.iterations[0]), added, flow.voltage[0], self.nodal.kind)
        iterations: dict[str, Iteration] = {"newton": newton, "fast-decoupled": fast_decoupled}
        injection = self.nodal.gather(self.grid.generation - self.grid.load + added)
        for name, iterate in iterations.items():
            for start in self._starts if method in ("auto", name) else ():
                if found := self._within_q_limits(iterate, injection, start):
                    voltage, count, kind = found
                    return Solution(self.nodal, name, count, added, voltage[self.nodal.node], kind)
        return None

    @cached_property
    def _starts(self) -> list[Complexes]:
        return self.nodal.starts()

    def _within_q_limits(
        self, iterate: Iteration, injection: Complexes, voltage: Complexes
    ) -> tuple[Complexes, int, Indices] | None:
        """Generators past a limit are all fixed at it together, and never released. A source has no limit."""
        nodal, kind, total = self.nodal, self.nodal.kind, 0
        while found := iterate(nodal, kind, injection, voltage):
            voltage, total = found[0], total + found[1]
            output = (voltage * (nodal.admittance @ voltage).conj() - injection).imag
            limited = np.clip(output, nodal.q_min, nodal.q_max)
            past = (kind == PV) & (np.abs(output - limited) > Q_LIMIT_TOLERANCE_PU)
            if not (self.q_limits and past.any()):
                return voltage, total, kind
            kind, injection = np.where(past, PQ, kind), injection + 1j * np.where(past, limited, 0)
        return None

    def _overload(self, added: Complexes) -> ConvergenceError:
        """Scale all loads and outputs together, to find how much of them still has a solution."""
        grid = self.grid
        injection = self.nodal.gather(grid.generation - grid.load + added)
        solved, failed = 0.0, 1.0
        while failed - solved > LOAD_FRACTION_TOLERANCE * failed and failed > 1e-7:
            fraction = (solved + failed) / 2 if solved else failed / 4
            if self._within_q_limits(newton, injection * fraction, self._starts[-1]):
                solved = fraction
            else:
                failed = fraction
        head = "the power flow did not converge" + (" within the reactive limits" if self.q_limits else "")
        if not solved:
            return ConvergenceError(f"{head}, even with almost no load; check the impedances, taps and set-points")
        generation_kw = float((grid.generation + added).real.sum() * grid.base_kva)
        what, kw, verb = ("load", grid.load_kw, "served")
        if generation_kw > 1.5 * grid.load_kw:
            what, kw, verb = ("generation", generation_kw, "carried")
        return ConvergenceError(
            f"{head}: the {what} is too high. About {100 * solved:.3g} % of it can be {verb}, "
            f"{solved * kw / 1000:.4g} MW of {kw / 1000:.6g} MW. Check the units of the powers and impedances",
            solved,
        )
