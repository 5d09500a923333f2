"""The engine itself. Only its own process imports this."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from dss import DSS, DSSException
from dss.enums import ControlModes

from networks.errors import ConvergenceError
from networks.opendss.records import BASE_CASE_OPTIONS, PROGRESS_FILE
from networks.unbalanced.feeder import Capacitor, Controls, Regulator

if TYPE_CHECKING:
    from networks.arrays import Complexes

CONTROLS_DID_NOT_SETTLE = 485
# Rounding in the voltage to ground of a floating winding can keep the engine from ever meeting its usual tolerance.
FALLBACK_TOLERANCE = 1e-6


class Engine:
    def __init__(self) -> None:
        self.dss = locked_down(DSS)
        self.circuit = self.dss.ActiveCircuit
        self.element = self.circuit.ActiveCktElement
        self.solution = self.circuit.Solution
        self._progress = Path(PROGRESS_FILE).open("wb", buffering=0)  # noqa: SIM115

    def announce(self, place: object) -> None:
        self._progress.seek(0)
        self._progress.write(f"{place}\n".encode(errors="replace"))

    def run(self, command: str) -> bool:
        """False if the command solved, and the controls did not settle."""
        try:
            self.dss.Text.Command = command
        except DSSException as error:
            if error.args[0] != CONTROLS_DID_NOT_SETTLE:
                raise
            return False
        return True

    def value(self, name: str) -> str:
        """Of a property of the active object."""
        return self.circuit.ActiveDSSElement.Properties(name).Val

    def solve_base_case(self) -> bool:
        """False if the controls did not settle, and stand where they were stopped."""
        self.run(f"Set {BASE_CASE_OPTIONS}")
        if self.solution.ControlMode != ControlModes.Off:
            # In the modes of a time series, a control waits out its delay, and no time passes in a snapshot.
            self.run("Set ControlMode=Static")
        has_settled = self.solve_snapshot()
        if not has_settled:
            self.run("Set ControlMode=Off")
            self.solve_snapshot()
        if not self.has_solution():
            raise ConvergenceError("the OpenDSS engine finds no solution of the base case in 1,000 iterations")
        return has_settled

    def solve_snapshot(self) -> bool:
        """False if the controls did not settle."""
        tolerance = self.solution.Tolerance
        try:
            self.solution.SolveSnap()
            if not self.solution.Converged:
                self.solution.Tolerance = FALLBACK_TOLERANCE
                self.solution.SolveSnap()
        except DSSException as error:
            if error.args[0] != CONTROLS_DID_NOT_SETTLE:
                raise
            return False
        finally:
            self.solution.Tolerance = tolerance
        return True

    def has_solution(self) -> bool:
        return self.solution.Converged and bool(np.isfinite(self.voltage_v()).all())

    def voltage_v(self) -> Complexes:
        return complexes(self.circuit.YNodeVarray)

    def names(self, kind: str) -> list[str]:
        """Of all objects of a class, like `load.671`."""
        self.circuit.SetActiveClass(kind)
        if not self.dss.ActiveClass.Count:
            return []
        return [f"{kind}.{name}".lower() for name in self.dss.ActiveClass.AllNames]

    def enabled(self, kind: str) -> Iterator[str]:
        """Make each enabled element of a class the active one."""
        for name in self.names(kind):
            self.circuit.SetActiveElement(name)
            if self.element.Enabled:
                yield name

    def controls(self, controlled_capacitors: set[str]) -> Controls:
        transformers = self.circuit.Transformers
        regulators = []
        for regulator in self.circuit.RegControls:
            # These are read first, since the next lines make another element the active one.
            name = regulator.Name
            transformer = regulator.Transformer
            winding = regulator.TapWinding
            tap = regulator.TapNumber
            transformers.Name = transformer
            transformers.Wdg = winding
            regulators.append(Regulator(name, transformer, winding, tap, transformers.Tap))
        capacitors = []
        for capacitor in self.circuit.Capacitors:
            steps = tuple(bool(state) for state in capacitor.States)
            is_closed = not self.element.IsOpen(1, 0)
            capacitors.append(Capacitor(capacitor.Name, steps, is_closed, capacitor.Name in controlled_capacitors))
        return Controls(tuple(regulators), tuple(capacitors))

    def controlled_capacitors(self) -> set[str]:
        return {control.Capacitor.lower() for control in self.circuit.CapControls}


def locked_down(context: Any) -> Any:
    context.AllowEditor = False
    context.AllowChangeDir = False
    context.AllowDOScmd = False
    context.AllowForms = False
    return context


def complexes(pairs: Any) -> Complexes:
    """The engine gives one zero for an empty array."""
    numbers = np.array(pairs, dtype=float)
    return numbers[: len(numbers) // 2 * 2].view(complex)


def engine_message(error: DSSException) -> str:
    """The cause on one line, without the engine's boilerplate."""
    text = str(error.args[-1])
    described = re.search(r"Error Description:(.*?)(Probable Cause:(.*))?$", text, re.DOTALL)
    if described:
        text = described[1] + (described[3] or "").replace("Error in command string or circuit data.", "")
    return " ".join(text.split())[:500]
