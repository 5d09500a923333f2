"""The engine as a solver of batches: the independent checker, and the way to let controls act."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from networks.arrays import Complexes, Floats, Indices
from networks.opendss.process import DEFAULT_LIMITS, EngineProcess, Limits
from networks.opendss.records import OpenDssCase, Outcome, Setup, Trial
from networks.opendss.writing import unit_legs
from networks.unbalanced.equations import checked_plans, group_factors
from networks.unbalanced.feeder import Controls, Feeder, Scaling
from networks.unbalanced.flow import BATCH_BYTES
from networks.unbalanced.measures import Flows

# The time limit holds for each request, so a long batch is sent in parts.
TRIALS_IN_A_REQUEST = 16


class EngineFlows(Flows):
    """`controls` tells where each row left the regulators and capacitors, or is None if it has no solution."""

    def __init__(self, feeder: Feeder, outcomes: list[Outcome | None]) -> None:
        self.feeder = feeder
        self.iterations = np.array([outcome.iterations if outcome else 0 for outcome in outcomes], dtype=np.int64)
        self.controls: list[Controls | None] = [outcome.controls if outcome else None for outcome in outcomes]
        self._outcomes = outcomes

    def _gathered(self, field: str, *shape: int) -> Complexes:
        result = np.full((len(self._outcomes), *shape), np.nan, dtype=complex)
        for row, outcome in enumerate(self._outcomes):
            if outcome is not None:
                result[row] = getattr(outcome, field)
        return result

    @cached_property
    def loss(self) -> Floats:
        return self._gathered("loss_kw").real / self.feeder.base_kva

    @cached_property
    def source_power(self) -> Complexes:
        return self._gathered("source_kva") / self.feeder.base_kva

    @cached_property
    def voltage(self) -> Complexes:
        return self._gathered("voltage_v", len(self.feeder.nodes)) / self.feeder.node_base_v

    @cached_property
    def currents_a(self) -> Complexes:
        return self._gathered("currents_a", len(self.feeder.conductor_nodes))


class EngineSolver:
    """Keeps one child process, which starts when it is first needed and again after a crash or a `close`.

    A pickled copy starts its own. Each row starts from the base case's voltages, taps and capacitors.
    """

    def __init__(self, case: OpenDssCase, controls_act: bool = False, limits: Limits = DEFAULT_LIMITS) -> None:
        self.feeder = case.feeder
        self._case = case
        self._controls_act = controls_act
        self._limits = limits
        self._process: EngineProcess | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return EngineSolver, (self._case, self._controls_act, self._limits)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._process is not None:
            self._process.close()
            self._process = None

    @property
    def rows_at_once(self) -> int:
        """A batch keeps all its voltages and currents. One of this size takes little memory."""
        row_bytes = np.dtype(complex).itemsize * (len(self.feeder.nodes) + len(self.feeder.conductor_nodes))
        return max(1, BATCH_BYTES // row_bytes)

    def solve(
        self,
        sites: Indices,
        power: Complexes,
        change: Scaling | None = None,
        *,
        controls_act: bool | None = None,
        start: Flows | None = None,
    ) -> EngineFlows:
        """As `UnbalancedSolver.solve`. `controls_act` overrides the solver's own setting for this batch.

        Where loads jump at their voltage limits, a flow has several solutions. With `start`, the engine iterates from
        those flows, and so stays with their solution if it is one.
        """
        feeder = self.feeder
        sites, power = checked_plans(feeder, sites, power)
        active, reactive = group_factors(feeder, change, len(sites))
        trials = []
        for row in range(len(sites)):
            units = zip(sites[row].tolist(), (power[row] * feeder.base_kva).tolist(), strict=True)
            legs = [leg for site, power_kva in units if power_kva for leg in unit_legs(feeder, site, power_kva)]
            is_finite = all(np.isfinite(figures[row]).all() for figures in (power, active, reactive))
            start_v = None
            if start is not None and np.isfinite(start.voltage[row]).all():
                start_v = start.voltage[row] * feeder.node_base_v
            trials.append(Trial(legs, active[row, :-1], reactive[row, :-1], start_v) if is_finite else None)
        if controls_act is None:
            controls_act = self._controls_act
        outcomes: list[Outcome | None] = []
        for first in range(0, len(trials), TRIALS_IN_A_REQUEST):
            outcomes += self._running().ask("solve", trials[first : first + TRIALS_IN_A_REQUEST], controls_act)
        return EngineFlows(feeder, outcomes)

    def _running(self) -> EngineProcess:
        if self._process is None or not self._process.is_usable:
            self.close()
            feeder = self.feeder
            node_names = [f"{feeder.buses[node.bus].name}.{node.number}" for node in feeder.nodes]
            element_names = [element.name for element in feeder.elements]
            process = EngineProcess(self._limits)
            process.ask(
                "set_up", Setup(self._case.script, node_names, element_names, feeder.devices, len(feeder.groups))
            )
            self._process = process
        return self._process
