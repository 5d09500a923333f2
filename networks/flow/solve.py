"""One power flow: choose the solver, apply reactive limits, and say why if there is no solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from networks.arguments import argument
from networks.arrays import Complexes, Floats, Indices
from networks.batch import BatchSolver
from networks.errors import ConvergenceError, Fault, InputError
from networks.flow.chord import Q_LIMIT_TOLERANCE_PU
from networks.flow.collapse import is_usual, looks_collapsed, strain
from networks.flow.decoupled import fast_decoupled
from networks.flow.feeder import Feeder, NotRadialError, build_feeder
from networks.flow.meshed import BatchNewton
from networks.flow.newton import newton
from networks.flow.nodal import NodalModel
from networks.flow.sweep import Sweep
from networks.grid import PQ, PV, SLACK, Grid

LOAD_FRACTION_TOLERANCE = 0.005
LEAST_LOAD_FRACTION = 1e-7
# The fractions of the load through which a flow is followed up from light load.
RAMP = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 1.0)

Iteration = Callable[[NodalModel, Indices, Complexes, Complexes], tuple[Complexes, int] | None]
ITERATIONS: dict[str, Iteration] = {"newton": newton, "fast-decoupled": fast_decoupled}


class _NodeState(NamedTuple):
    """A solution by node. `kind` is pq where a generator is held at a reactive limit."""

    voltage: Complexes
    iterations: int
    kind: Indices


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
        self.q_limits = q_limits or grid.q_limits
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
        unlimited = PowerFlow(replace(self.grid, q_limits=False)) if self.q_limits else self
        with np.errstate(all="ignore"):
            # A profile may keep the load well below the case's own, which then need not have a solution.
            base = unlimited._attempt(np.zeros(len(self.grid.buses), dtype=complex), "auto")
        start = base.node_voltage if base else self._flat_start
        return BatchNewton(self.nodal, start, q_limits=self.q_limits)

    def check_method(self, method: str) -> None:
        if method == "sweep" and not self.can_sweep:
            cause = self.not_radial or "a generator holds the voltage at a pv bus"
            raise InputError(
                Fault(f"the sweep needs a plain radial feeder, but {cause}; use newton", argument("method"))
            )

    def solve(self, added: Complexes | None = None, method: str = "auto") -> Solution:
        """`added` is the injection of new units by bus. Raises ConvergenceError, never returns a failed flow."""
        added = np.zeros(len(self.grid.buses), dtype=complex) if added is None else added
        self.check_method(method)
        with np.errstate(all="ignore"):
            solution = self._attempt(added, method)
            if solution:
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
        injection = self.nodal.gather(self.grid.generation - self.grid.load + added)
        for name, iterate in ITERATIONS.items():
            if method not in ("auto", name):
                continue
            state = self._operating_point(iterate, injection)
            if state:
                return Solution(self.nodal, name, state.iterations, added, state.voltage[self.nodal.node], state.kind)
        return None

    @cached_property
    def _flat_start(self) -> Complexes:
        return self.nodal.flat_start()

    @cached_property
    def _starts(self) -> list[Complexes]:
        """The case's own guess if it has one, then a flat start."""
        guess = self.nodal.given_start()
        return [self._flat_start] if guess is None else [guess, self._flat_start]

    def _operating_point(self, iterate: Iteration, injection: Complexes) -> _NodeState | None:
        """A poor start can lead to a collapsed solution, so an unusual one must stand against the other starts."""
        states = []
        for start in self._starts:
            state = self._within_q_limits(iterate, injection, start)
            if state is None:
                continue
            if is_usual(self.nodal, state.voltage):
                return state
            states.append(state)
        if not states:
            return None
        best = min(states, key=lambda state: strain(self.nodal, state.voltage))
        if looks_collapsed(self.nodal, best.kind, best.voltage):
            return self._from_light_load(iterate, injection)
        return best

    def _from_light_load(self, iterate: Iteration, injection: Complexes) -> _NodeState | None:
        """The solution that the network reaches as its load rises."""
        voltage = self._flat_start
        for fraction in RAMP:
            converged = iterate(self.nodal, self.nodal.kind, injection * fraction, voltage)
            if converged is None:
                return None
            voltage, _ = converged
            if fraction == RAMP[0] and looks_collapsed(self.nodal, self.nodal.kind, voltage):
                return None
        return self._within_q_limits(iterate, injection, voltage)

    def _within_q_limits(self, iterate: Iteration, injection: Complexes, voltage: Complexes) -> _NodeState | None:
        """Generators past a limit are all fixed at it together, and never released. A source has no limit."""
        nodal = self.nodal
        kind = nodal.kind
        total_iterations = 0
        while True:
            converged = iterate(nodal, kind, injection, voltage)
            if converged is None:
                return None
            voltage, iterations = converged
            total_iterations += iterations
            output = (voltage * (nodal.admittance @ voltage).conj() - injection).imag
            limited = np.clip(output, nodal.q_min, nodal.q_max)
            is_past = (kind == PV) & (np.abs(output - limited) > Q_LIMIT_TOLERANCE_PU)
            if not (self.q_limits and is_past.any()):
                return _NodeState(voltage, total_iterations, kind)
            kind = np.where(is_past, PQ, kind)
            injection = injection + 1j * np.where(is_past, limited, 0)

    def _servable_fraction(self, injection: Complexes) -> float:
        """Scale all loads and outputs together, to find how much of them still has a solution."""
        solved, failed = 0.0, 1.0
        while failed - solved > LOAD_FRACTION_TOLERANCE * failed and failed > LEAST_LOAD_FRACTION:
            fraction = (solved + failed) / 2 if solved else failed / 4
            if self._within_q_limits(newton, injection * fraction, self._flat_start):
                solved = fraction
            else:
                failed = fraction
        return solved

    def _overload(self, added: Complexes) -> ConvergenceError:
        grid = self.grid
        fraction = self._servable_fraction(self.nodal.gather(grid.generation - grid.load + added))
        head = "the power flow did not converge"
        if self.q_limits:
            head += " within the reactive limits"
        if not fraction:
            return ConvergenceError(f"{head}, even with almost no load; check the impedances, taps and set-points")
        generation_kw = float((grid.generation + added).real[grid.kind != SLACK].sum() * grid.base_kva)
        if generation_kw > 1.5 * grid.load_kw:
            what, verb, total_mw = "generation", "carried", generation_kw / 1000
        else:
            what, verb, total_mw = "load", "served", grid.load_kw / 1000
        return ConvergenceError(
            f"{head}: the {what} is too high. About {100 * fraction:.3g} % of it can be {verb}, "
            f"{fraction * total_mw:.4g} MW of {total_mw:.6g} MW. Check the units of the powers and impedances",
            fraction,
        )
