"""Solves plans and periods in the engine, each from the base case."""

from pathlib import Path

import numpy as np
from dss.enums import YMatrixModes

from networks.errors import InputError
from networks.opendss.engine import Engine, complexes
from networks.opendss.extraction import DISPATCH_CONTROLS
from networks.opendss.records import Outcome, Setup, Trial, UnitLeg
from networks.opendss.writing import capacitor_commands
from networks.unbalanced.feeder import Controls, Device, Model

PREFIX = "planner_trial"
# Protection would trip on a trial and stay open, and meters only cost time.
IDLE_KINDS = (*DISPATCH_CONTROLS, "fuse", "relay", "recloser", "swtcontrol", "monitor", "energymeter", "sensor")
# A unit rated for this many times its voltage has next to no admittance, so resizing it leaves the matrix as it is.
OVERRATING = 1e4
GREATEST_DRIFT = 1e-6


class TrialSolver:
    def __init__(self, engine: Engine, setup: Setup) -> None:
        self._engine = engine
        for name, data in setup.script.data_files.items():
            Path(name).write_bytes(data)
        for command in setup.script.commands:
            engine.run(command)
        engine.solve_base_case()
        self._controlled = engine.controlled_capacitors()
        self._base_controls = engine.controls(self._controlled)
        self._controls: Controls | None = None
        self._unit_terminals: list[str] = []
        self._factors = np.ones((setup.group_count, 2))
        base_v = dict(zip(engine.circuit.YNodeOrder, engine.voltage_v(), strict=True))

        self._follow_factors(setup)
        self._restore_controls()
        engine.solution.BuildYMatrix(YMatrixModes.WholeMatrix, True)
        self._base_v = np.array([base_v[name] for name in engine.circuit.YNodeOrder])
        positions = {name.lower(): position for position, name in enumerate(engine.circuit.YNodeOrder)}
        self._node_order = np.array([positions[name] for name in setup.node_names])
        self._faults = list(engine.enabled("fault"))
        self._conductor_order = self._conductors_of(setup.element_names)
        self._confirm_base_case(setup)

    def _follow_factors(self, setup: Setup) -> None:
        """Each group follows a daily shape of one point, which scales thousands of loads in one call."""
        run = self._engine.run
        for kind in IDLE_KINDS:
            for _ in self._engine.enabled(kind):
                self._engine.element.Enabled = False
        for group in [*range(setup.group_count), "fixed"]:
            run(f"New LoadShape.{PREFIX}_{group} NPts=1 Interval=24 Mult=[1] QMult=[1]")
        for number, name in enumerate(self._engine.enabled("vsource")):
            # A source's shape takes the place of its setting, instead of scaling it.
            run(f"New LoadShape.{PREFIX}_source_{number} NPts=1 Interval=24 Mult=[{self._engine.value('pu')}]")
            run(f'Edit "{name}" Daily={PREFIX}_source_{number}')
        for number, device in enumerate(setup.devices):
            shape = f"Daily={PREFIX}_{'fixed' if device.group is None else device.group}"
            if device.kind == "load":
                run(f'Edit "{device.name}" {shape}')
            else:
                self._replace_by_generator(device, f"{PREFIX}_device_{number}", shape)
        run("Set Mode=Daily Number=1 GenMult=1 Algorithm=Normal")

    def _replace_by_generator(self, device: Device, name: str, shape: str) -> None:
        """A factor scales a device's output in the base case, and not its irradiance or its dispatch."""
        engine = self._engine
        curve = device.curve
        engine.circuit.SetActiveElement(device.name)
        terminals = f'Phases={engine.element.NumPhases} Bus1="{engine.element.BusNames[0]}" Conn={engine.value("Conn")}'
        kv = engine.value("kV")
        engine.element.Enabled = False
        model = {Model.CONSTANT_POWER: 1, Model.CONSTANT_IMPEDANCE: 2, Model.CURRENT_LIMITED: 7}[curve.model]
        engine.run(
            f"New Generator.{name} {terminals} kV={kv} kW={-device.drawn_kva.real!r} kvar={-device.drawn_kva.imag!r} "
            f"Model={model} VMinpu={curve.v_min_pu!r} VMaxpu={curve.v_max_pu!r} {shape}"
        )

    def _conductors_of(self, element_names: list[str]) -> np.ndarray:
        """Their positions in the result of `_currents_a`."""
        elements = self._engine.circuit.PDElements
        counts = {}
        if elements.Count:
            sizes = np.array(elements.AllNumConductors) * np.array(elements.AllNumTerminals)
            counts = dict(zip(elements.AllNames, sizes, strict=True))
        for name in self._faults:
            self._engine.circuit.SetActiveElement(name)
            counts[name] = len(self._engine.element.NodeRef)
        spans = zip(counts.items(), np.cumsum(list(counts.values())), strict=True)
        positions = {name.lower(): range(end - count, end) for (name, count), end in spans}
        return np.array([position for name in element_names for position in positions[name]], dtype=np.int64)

    def _currents_a(self) -> np.ndarray:
        """The engine keeps faults apart from its other elements."""
        parts = [complexes(self._engine.circuit.PDElements.AllCurrents)]
        for name in self._faults:
            self._engine.circuit.SetActiveElement(name)
            parts.append(complexes(self._engine.element.Currents))
        return np.concatenate(parts)

    def _confirm_base_case(self, setup: Setup) -> None:
        ones = np.ones(setup.group_count)
        outcome = self.solve(Trial([], ones, ones), controls_act=False)
        base_v = self._base_v[self._node_order]
        if outcome is None or np.abs(outcome.voltage_v - base_v).max() > GREATEST_DRIFT * np.abs(base_v).max():
            raise InputError(
                "the OpenDSS engine does not repeat this feeder's base case, so it cannot check plans on it"
            )

    def solve(self, trial: Trial, controls_act: bool) -> Outcome | None:
        """None if the flow does not converge, or the controls do not settle."""
        engine = self._engine
        engine.run("Set ControlMode=Static" if controls_act else "Set ControlMode=Off")
        self._restore_controls()
        self._scale(trial)
        self._connect(trial.legs)
        if engine.solution.SystemYChanged:
            engine.solution.BuildYMatrix(YMatrixModes.WholeMatrix, True)
        self._start_from(trial.start_v)
        if controls_act:
            self._controls = None
        if not engine.solve_snapshot() or not engine.has_solution():
            return None
        if controls_act:
            self._controls = engine.controls(self._controlled)
        return Outcome(
            loss_kw=engine.circuit.Losses[0] / 1000,
            source_kva=-complex(*engine.circuit.TotalPower),
            voltage_v=engine.voltage_v()[self._node_order],
            currents_a=self._currents_a()[self._conductor_order],
            iterations=engine.solution.Iterations,
            controls=self._controls or self._base_controls,
        )

    def _restore_controls(self) -> None:
        """Only if one may have moved, since that makes the engine factorise its matrix again."""
        if self._controls == self._base_controls:
            return
        circuit = self._engine.circuit
        circuit.CtrlQueue.ClearQueue()
        for control in circuit.RegControls:
            control.Reset()
        for control in circuit.CapControls:
            control.Reset()
        for regulator in self._base_controls.regulators:
            circuit.Transformers.Name = regulator.transformer
            circuit.Transformers.Wdg = regulator.winding
            circuit.Transformers.Tap = regulator.ratio
        for capacitor in self._base_controls.capacitors:
            if capacitor.is_controlled:
                for command in capacitor_commands(capacitor):
                    self._engine.run(command)
        self._controls = self._base_controls

    def _scale(self, trial: Trial) -> None:
        shapes = self._engine.circuit.LoadShapes
        factors = np.column_stack([trial.active, trial.reactive])
        for group in np.flatnonzero((factors != self._factors).any(axis=1)):
            shapes.Name = f"{PREFIX}_{group}"
            shapes.Pmult = factors[group, :1]
            shapes.Qmult = factors[group, 1:]
        self._factors = factors

    def _connect(self, legs: list[UnitLeg]) -> None:
        """Single-phase generators are moved to where they are needed, and the spare ones give nothing."""
        run = self._engine.run
        generators = self._engine.circuit.Generators
        for number, leg in enumerate(legs):
            if number == len(self._unit_terminals):
                run(f"New Generator.{PREFIX}_unit_{number} Phases=1 Model=1 Status=Fixed VMinpu=1e-12")
                self._unit_terminals.append("")
            if self._unit_terminals[number] != leg.terminals:
                run(f'Edit Generator.{PREFIX}_unit_{number} Bus1="{leg.terminals}" kV={leg.kv * OVERRATING!r}')
                self._unit_terminals[number] = leg.terminals
        for number in range(len(self._unit_terminals)):
            power_kva = legs[number].power_kva if number < len(legs) else 0j
            generators.Name = f"{PREFIX}_unit_{number}"
            generators.kW = power_kva.real
            generators.kvar = power_kva.imag

    def _start_from(self, start_v: np.ndarray | None) -> None:
        """Where a load's model jumps there are two solutions, and the start decides between them."""
        voltage_v = self._base_v.copy()
        if start_v is not None:
            voltage_v[self._node_order] = start_v
        matrix = self._engine.dss.YMatrix
        # The engine's array starts with the ground.
        matrix.GetVPointer()[2 : 2 + 2 * len(voltage_v)] = voltage_v.view(float).tolist()
        matrix.SolutionInitialized = True
