"""Generated feeders, with the engine running the script itself as the oracle."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from networks.opendss.checker import EngineSolver
from networks.opendss.reading import read_opendss
from networks.opendss.writing import plan_script
from networks.unbalanced.feeder import Scaling
from networks.unbalanced.flow import UnbalancedSolver
from networks.unbalanced.measures import point_matrix

from ..opendss.scripts import BASES, engine_after, node_voltages_pu, read_small, write

# Each puts a device well inside one part of its curve, away from the jumps between them.
WITHIN, BELOW, ABOVE = "VMinpu=0.6 VMaxpu=1.4", "VMinpu=1.3 VMaxpu=1.4", "VMinpu=0.55 VMaxpu=0.7"
LOAD_LIMITS = [WITHIN, WITHIN, BELOW, ABOVE, f"{BELOW} VLowpu=1.2"]
LOAD_MODELS = [
    "Model=1",
    "Model=2",
    "Model=3",
    "Model=4 CVRWatts=0.7 CVRVars=2.6",
    "Model=5",
    "Model=8 ZIPV=[0.3 0.5 0.2 1.4 -0.9 0.5 0.4]",
    "Model=8 ZIPV=[0.3 0.5 0.2 0.1 0.2 0.7 1.2]",
]
GENERATORS = [
    "Generator.{} kW={kw} PF=0.95 Model=1",
    "Generator.{} kW={kw} PF=-0.9 Model=2",
    "Generator.{} kW={kw} PF=0.98 Model=7",
    "PVSystem.{} Pmpp={kw} kVA={kw} Irradiance=0.8 PF=0.95",
    "Storage.{} kWRated={kw} kVA={kw} State=Discharging",
    "Storage.{} kWRated={kw} kVA={kw} %Stored=50 State=Charging",
    "Storage.{} kWRated={kw} kVA={kw}",
]


def devices(rng, name, connections, kw):
    """One load of every model and one generator, each on one of `connections`."""
    lines = []
    for number, model in enumerate(LOAD_MODELS):
        size = f"kW={rng.uniform(0.2, 1) * kw / 4} PF={rng.choice([0.85, 0.95, -0.97])}"
        lines.append(f"New Load.{name}_{number} {rng.choice(connections)} {size} {model} {rng.choice(LOAD_LIMITS)}")
    kind, _, rest = rng.choice(GENERATORS).format(name, kw=rng.uniform(0.2, 1) * kw / 2).partition(" ")
    return [*lines, f"New {kind} {rng.choice(connections)} {rest} {rng.choice([WITHIN, BELOW, ABOVE])}"]


def three_phase(bus, kv, is_grounded):
    delta = [f"Phases=3 Bus1={bus} Conn=delta kV={kv}", f"Phases=1 Bus1={bus}.3.1 Conn=delta kV={kv}"]
    wye = [
        f"Phases=3 Bus1={bus} kV={kv}",
        f"Phases=2 Bus1={bus}.1.3 kV={kv}",
        f"Phases=1 Bus1={bus}.2 kV={kv / 3**0.5}",
    ]
    return delta + wye if is_grounded else delta


def part(rng, kind, name, parent):
    phase = rng.integers(1, 4)
    if kind == "lateral":
        line = f"New Line.{name} Phases=1 Bus1={parent}.{phase} Bus2={name}.{phase} Length=2 NormAmps=100"
        return [line, *devices(rng, name, [f"Phases=1 Bus1={name}.{phase} kV=7.2"], 100)]
    if kind == "split-phase":
        windings = f"Buses=[{parent}.{phase}.0 {name}.1.0 {name}.0.2] kVs=[7.2 0.12 0.12] kVAs=[50 50 50]"
        transformer = f"New Transformer.{name} Phases=1 Windings=3 {windings} XHL=2 XHT=2 XLT=1.4 %NoLoadLoss=0.2"
        connections = [
            f"Phases=1 Bus1={name}.{nodes} kV={kv}" for nodes, kv in (("1", 0.12), ("2", 0.12), ("1.2", 0.24))
        ]
        return [transformer, *devices(rng, name, connections, 20)]
    windings = f"Buses=[{parent} {name}] Conns=[{kind}] kVs=[12.47 0.48] kVAs=[500 500]"
    transformer = f"New Transformer.{name} {windings} XHL=4 %IMag=1 Taps=[1 {rng.choice([1, 1.025])}]"
    return [transformer, *devices(rng, name, three_phase(name, 0.48, kind.endswith("wye")), 150)]


@st.composite
def scripts(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    trunk = draw(st.integers(2, 5))
    lines = [f"New Circuit.generated Bus1=t0 BasekV=12.47 pu={rng.uniform(1, 1.05)} Angle={rng.choice([0, 30])}"]
    for bus in range(1, trunk + 1):
        lines.append(f"New Line.t{bus} Bus1=t{rng.integers(bus)} Bus2=t{bus} Length={rng.uniform(0.5, 4)}")
        lines += devices(rng, f"t{bus}", three_phase(f"t{bus}", 12.47, True), 300)
    for loop in range(draw(st.integers(0, 2))):
        lines.append(f"New Line.tie{loop} Bus1=t{loop} Bus2=t{trunk} Length=3")
    lines.append(f"New Capacitor.bank Bus1=t{trunk} kV=12.47 kvar=300 Conn={rng.choice(['wye', 'delta'])}")
    kinds = ["lateral", "split-phase", "wye wye", "delta wye", "wye delta", "delta delta"]
    for number, kind in enumerate(draw(st.permutations(kinds))[: draw(st.integers(3, 6))]):
        lines += part(rng, kind, f"p{number}", f"t{rng.integers(1, trunk + 1)}")
    return "\n".join([*lines, BASES])


# Each example starts two engines.
@settings(max_examples=settings().max_examples // 5)
@given(scripts(), st.integers(0, 1000))
def test_generated_feeders_agree_with_the_engine(script, seed):
    rng = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as folder:
        master = write(Path(folder), script)
        case = read_opendss(master)
        feeder = case.feeder
        sites, power_kva = rng.integers(len(feeder.buses), size=(9, 3)), rng.uniform(0, 40, (9, 3)) * (1 - 0.3j)
        circuit = engine_after(master, plan_script(feeder, sites[0], power_kva[0]))
    assert case.warnings == ()
    solver, power = UnbalancedSolver(feeder), power_kva / feeder.base_kva
    flows = solver.solve(sites, power)
    expected = node_voltages_pu(circuit, feeder)
    assert flows.voltage[0] == pytest.approx(expected, abs=1e-6)
    assert flows.magnitudes[0] == pytest.approx(np.abs(point_matrix(feeder) @ expected), abs=1e-7)
    assert flows.loss[0] * feeder.base_kva == pytest.approx(circuit.Losses[0] / 1000, abs=1e-4)

    change = Scaling(rng.uniform(0, 1.2, (9, len(feeder.groups))))
    ours = solver.solve(sites, power, change)
    with EngineSolver(case) as checker:
        theirs = checker.solve(sites, power, change)
    for measure in ("magnitudes", "loss", "source_power", "loading"):
        assert getattr(ours, measure) == pytest.approx(getattr(theirs, measure), abs=1e-6), measure


def test_a_generators_nominal_power_is_the_same_on_every_part_of_its_curve(tmp_path):
    lines = []
    for generator in GENERATORS:
        for connection in three_phase("tail", 12.47, is_grounded=True):
            for limits in (WITHIN, BELOW, ABOVE):
                name, _, rest = generator.format(len(lines), kw=10).partition(" ")
                lines.append(f"New {name} {connection} {rest} {limits}")
    _, *generators = read_small(tmp_path, "\n".join(lines)).feeder.devices
    generators.sort(key=lambda device: int(device.name.partition(".")[2]))
    drawn_kva = np.array([device.drawn_kva for device in generators]).reshape(len(GENERATORS), -1)
    assert drawn_kva[:, 0].real == pytest.approx([-10, -10, -10, -8, -10, 10, 0.1])
    assert drawn_kva == pytest.approx(np.broadcast_to(drawn_kva[:, :1], drawn_kva.shape), abs=1e-5)
