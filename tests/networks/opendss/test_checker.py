import pickle

import numpy as np
import psutil
import pytest

from networks.opendss.checker import EngineSolver
from networks.opendss.reading import read_opendss
from networks.opendss.writing import plan_script
from networks.unbalanced.feeder import Scaling
from networks.unbalanced.flow import UnbalancedSolver

from .scripts import BASES, engine_after, read_small, write

CONTROLLED = """\
New Circuit.controlled Bus1=head BasekV=12.47 pu=1.01
New Line.first Bus1=head Bus2=in Length=20 NormAmps=300
New Transformer.regulator Buses=[in out] kVs=[12.47 12.47] kVAs=[9000 9000] XHL=0.1
New RegControl.regulator Transformer=regulator Winding=2 VReg=123 Band=1.5 PTRatio=60
New Line.second Bus1=out Bus2=tail Length=20
New Load.town Bus1=tail kV=12.47 kW=2500 kvar=900 VMinpu=0.1 VLowpu=0.05
New Load.farm Bus1=tail.2 Phases=1 kV=7.2 kW=200 Model=5
New PVSystem.roof Bus1=out kV=12.47 Pmpp=300 kVA=250
New Capacitor.bank Bus1=tail kV=12.47 kvar=300
New CapControl.bank Capacitor=bank Element=Line.second Type=Current CTRatio=1 OnSetting=100 OffSetting=60
New Fuse.head MonitoredObj=Line.first RatedCurrent=400
"""
TAIL = 3
SITES = np.full((4, 1), TAIL)
POWER = np.array([[2.4], [0.0], [0.5 + 0.2j], [2.4]])


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return read_opendss(write(tmp_path_factory.mktemp("controlled"), CONTROLLED + BASES))


@pytest.fixture(scope="module")
def checker(case):
    with EngineSolver(case) as solver:
        yield solver


def test_the_engine_gives_the_same_measures(case, checker):
    change = Scaling(np.array([[1, 1], [0.5, 0], [0, 0.3], [1.1, 1]]), np.array([[1, 1], [0, 0], [0.5, 1], [0.8, 1]]))
    checker.solve(SITES, POWER, controls_act=True)
    theirs = checker.solve(SITES, POWER, change)
    ours = UnbalancedSolver(case.feeder).solve(SITES, POWER, change)
    for measure in ("loss", "source_power", "voltage", "magnitudes", "loading", "unbalance_pct"):
        assert getattr(ours, measure) == pytest.approx(getattr(theirs, measure), abs=1e-6), measure
    assert ours.currents_a == pytest.approx(theirs.currents_a, abs=1e-4)


def test_controls_act_from_the_base_case_in_every_row(case, checker):
    flows = checker.solve(SITES, POWER, controls_act=True)
    base, moved = case.feeder.controls, flows.controls[0]
    assert base.capacitors[0].steps == (True,)
    assert moved.capacitors[0].steps == (False,)
    assert moved.regulators[0].tap < base.regulators[0].tap
    assert flows.controls[1] == base
    assert flows.controls[3] == moved
    assert flows.loss[1] == pytest.approx(UnbalancedSolver(case.feeder).solve_without_units().loss[0], abs=1e-8)


@pytest.mark.parametrize("controls_act", [False, True])
def test_a_written_plan_gives_the_reported_loss(case, controls_act):
    feeder = case.feeder
    solver = EngineSolver(case, controls_act=True) if controls_act else UnbalancedSolver(feeder)
    reported = solver.solve([[TAIL, 1]], [[2.4, 0.3 - 0.1j]]).loss[0] * feeder.base_kva
    circuit = engine_after(case.files[0], plan_script(feeder, [TAIL, 1], [2400, 300 - 100j], controls_act))
    assert circuit.Losses[0] / 1000 == pytest.approx(reported, abs=1e-4)


@pytest.mark.parametrize("controls_act", [False, True])
def test_a_row_with_no_solution_is_nan_and_spoils_no_other(checker, controls_act):
    flows = checker.solve(SITES, [[0.5], [-500], [np.nan], [0.5]], controls_act=controls_act)
    assert np.isnan(flows.magnitudes[1:3]).all()
    assert np.isnan(flows.loss).tolist() == [False, True, True, False]
    assert flows.loss[3] == pytest.approx(flows.loss[0], abs=1e-9)


def test_a_copy_starts_its_own_engine_and_starts_it_again(checker):
    expected = checker.solve(SITES, POWER).loss
    others = psutil.Process().children()
    with pickle.loads(pickle.dumps(checker)) as copy:
        assert copy.solve(SITES, POWER).loss == pytest.approx(expected)
        (engine,) = set(psutil.Process().children()) - set(others)
        engine.kill()
        engine.wait()
        assert copy.solve(SITES, POWER).loss == pytest.approx(expected)
    assert set(psutil.Process().children()) <= set(others)


def test_the_engine_can_confirm_either_solution_of_a_load_that_jumps(tmp_path):
    # Just above its upper limit the load draws less, which keeps the voltage there.
    case = read_small(tmp_path, "Line.second.Length=30\nLoad.shop.Model=4 CVRVars=12 VMinpu=0.5 VMaxpu=1.1 kV=11.27")
    powers = np.linspace(-0.5, 0.5, 21)[:, None]
    sites = np.full(powers.shape, 2)
    with EngineSolver(case) as checker:
        ours = UnbalancedSolver(case.feeder).solve(sites, powers)
        assert checker.solve(sites, powers, start=ours).magnitudes == pytest.approx(ours.magnitudes, abs=1e-7)
        high, low = (checker.solve(sites, np.full(powers.shape, power)) for power in (3, -3))
        from_high, from_low = (checker.solve(sites, powers, start=start).magnitudes for start in (high, low))
    assert np.abs(from_high - from_low).max() > 1e-3


def test_controls_that_hunt_are_said_to_and_give_no_number(tmp_path):
    case = read_opendss(write(tmp_path, f"{CONTROLLED}CapControl.bank.Type=kvar On=1000 Off=990\n{BASES}"))
    assert case.warnings == ("The controls do not settle in the base case, and are frozen where they stopped.",)
    with EngineSolver(case) as checker:
        assert np.isfinite(checker.solve([[TAIL]], [[0]]).loss).all()
        assert np.isnan(checker.solve([[TAIL]], [[0]], controls_act=True).loss).all()
