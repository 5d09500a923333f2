"""The bound on an unbalanced feeder is valid, with the engine as the judge."""

from itertools import combinations, product

import numpy as np
import pytest

import planner
from networks.opendss.checker import EngineSolver
from networks.opendss.reading import read_opendss
from planner.framework.clock import Clock
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.studies.place.proof.unbalanced.branching import UnbalancedProof
from planner.studies.place.proof.unbalanced.enclosure import bound_boxes
from planner.studies.place.proof.unbalanced.ports import Ports
from tests.networks.opendss.scripts import BASES, write
from tests.planner.studies.place.test_placement import problem_of

MODELS = ["1", "2", "3", "4 CVRWatts=0.7 CVRVars=2.6", "5", "8 ZIPV=[0.3 0.5 0.2 0.1 0.2 0.7 0]"]


def random_script(rng):
    """Loads of every model, whose kinks and jumps lie among the voltages that plans bring about."""
    lines = ["New Circuit.random Bus1=b0 BasekV=12.47 pu=1.0"]
    for bus in (1, 2, 3):
        lines.append(f"New Line.l{bus} Bus1=b{rng.integers(bus)} Bus2=b{bus} Length={rng.uniform(5, 20)}")
    lines.append("New Line.lateral Phases=1 Bus1=b3.2 Bus2=b4.2 Length=10")
    lines.append("New Transformer.t Buses=[b2 b5] Conns=[delta delta] kVs=[12.47 0.48] kVAs=[900 900] XHL=4")
    connections = [f"Bus1=b{bus} kV=12.47 Conn={kind}" for bus in (1, 2, 3) for kind in ("wye", "delta")]
    connections += ["Phases=1 Bus1=b4.2 kV=7.2", "Phases=1 Bus1=b3.1.3 Conn=delta kV=12.47"]
    for number, connection in enumerate([*connections, "Bus1=b5 Conn=delta kV=0.48"]):
        limits = f"VMinpu={rng.uniform(0.93, 0.99)} VMaxpu={rng.uniform(0.995, 1.03)}"
        power = f"kW={rng.uniform(50, 300)} PF={rng.choice([0.85, 0.95])}"
        lines.append(f"New Load.d{number} {connection} {power} Model={MODELS[number % len(MODELS)]} {limits}")
    return "\n".join([*lines, "New Generator.g Bus1=b3 kV=12.47 kW=150 PF=0.95", BASES])


@pytest.mark.parametrize("seed", range(3))
def test_boxes_and_the_whole_are_bounded_below_the_engines_losses(tmp_path, seed):
    rng = np.random.default_rng(seed)
    master = write(tmp_path, random_script(rng))
    units = 1 + seed % 2
    problem = problem_of(master, units=units, power_factor=[1.0, 0.9, 0.8][seed], v_min=0.85, v_max=1.01 + 0.1 * seed)
    limits = problem.model.limits
    grid = np.linspace(0, problem.max_size, 40 if units == 1 else 8)
    plans = list(product(combinations(range(len(problem.candidates)), units), product(grid, repeat=units)))
    sites, sizes = (np.array(part) for part in zip(*plans, strict=True))
    with EngineSolver(read_opendss(master)) as engine:
        flows = engine.solve(problem.candidates[sites], problem.technology.rated_power(sizes))
    is_feasible = ((flows.magnitudes >= limits.v_min) & (flows.magnitudes <= limits.v_max)).all(axis=1)
    is_feasible &= flows.loading.max(axis=1) <= 1
    is_wanted = is_feasible & (flows.loss <= 2 * problem.loss_scale)
    sites, sizes, losses = sites[is_wanted], sizes[is_wanted], flows.loss[is_wanted]
    assert len(losses) > 50

    ports = Ports(problem)
    discs = ports.discs_within(2 * problem.loss_scale)
    for width in problem.max_size * np.array([1e-3, 0.03, 0.3]):
        low = np.maximum(sizes - width * rng.random(sizes.shape), 0)
        constant, slopes, _ = bound_boxes(ports, discs, sites, low, low + width)
        bounds = constant + (slopes * (sizes - low - width / 2)).sum(axis=1)
        assert (bounds <= losses * (1 + 1e-6)).all()

    start = problem.plan(problem.candidates[sites[-1]], sizes[-1]) if seed else Plan()
    answer = UnbalancedProof(problem, 1e-2).run(Clock(), Answer(plan=start))
    assert 0.98 * answer.others[answer.plan] < answer.bound <= losses.min()


def test_one_unit_on_ieee13_is_proven():
    result = planner.place("ieee13", ignore_ratings=True, method="exact")
    assert result.status == "optimal" and result.bound <= result.loss_kw
