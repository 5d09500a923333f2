import pickle

import numpy as np
import pytest

from networks.opendss.reading import read_opendss
from networks.sources import bundled_cases
from networks.unbalanced.feeder import Scaling
from networks.unbalanced.flow import UnbalancedSolver
from networks.unbalanced.sensitivity import loss_sensitivities

from ..opendss.scripts import engine_after, read_small, write

# Kersting's solution, with the taps at 10, 8 and 11.
PUBLISHED_LOSS_KW = 111.063
PUBLISHED_PU = {
    "632.a": 1.0210,
    "632.b": 1.0420,
    "632.c": 1.0174,
    "634.a": 0.9940,
    "646.b": 1.0311,
    "671.a": 0.9900,
    "675.b": 1.0553,
    "652.a": 0.9825,
    "611.c": 0.9738,
}
UNGROUNDED = """New Transformer.delta Buses=[tail low] Conns=[wye delta] kVs=[12.47 4.16] kVAs=[1000 1000]
New Line.beyond Bus1=low Bus2=end
New Line.pair Bus1=end.1.3 Bus2=farm.1.3 Phases=2
New Capacitor.wye Bus1=end kV=4.16 kvar=100
New Load.mill Bus1=end Conn=delta kV=4.16 kW=300 Model=4
New Load.barn Bus1=farm.1.3 Phases=1 Conn=delta kV=4.16 kW=50 Model=8 ZIPV=[0.2 0.3 0.5 0.6 0.1 0.3 0.5]
New Transformer.pole Phases=1 Windings=3 Buses=[farm.1.3 home.1.0 home.0.2] kVs=[4.16 0.12 0.12] kVAs=[5 5 5]"""


@pytest.fixture(scope="module")
def ieee13():
    return UnbalancedSolver(read_opendss(bundled_cases()["ieee13"]).feeder)


@pytest.fixture(scope="module")
def ungrounded(tmp_path_factory):
    return UnbalancedSolver(read_small(tmp_path_factory.mktemp("ungrounded"), UNGROUNDED).feeder)


def test_the_bundled_feeder_gives_the_published_solution(tmp_path):
    taps = "".join(f"RegControl.reg_{phase}.TapNum={tap}\n" for phase, tap in zip("abc", (10, 8, 11), strict=True))
    case = read_opendss(write(tmp_path, f'Redirect "{bundled_cases()["ieee13"]}"\n{taps}Set ControlMode=Off'))
    feeder = case.feeder
    flows = UnbalancedSolver(feeder).solve_without_units()
    magnitudes = {point.name: pu for point, pu in zip(feeder.points, flows.magnitudes[0], strict=True)}
    assert {name: magnitudes[name] for name in PUBLISHED_PU} == pytest.approx(PUBLISHED_PU, abs=1.5e-3)
    assert flows.loss[0] * feeder.base_kva == pytest.approx(PUBLISHED_LOSS_KW, rel=0.01)
    assert (feeder.load_kw, case.warnings) == (3466, ())
    assert all(bus.coordinates for bus in feeder.buses)


def test_a_batch_equals_its_single_rows(ieee13):
    rng = np.random.default_rng(0)
    sites, power = rng.integers(len(ieee13.feeder.buses), size=(19, 2)), rng.uniform(0, 0.05, (19, 2)) * (1 + 0.3j)
    power[4], power[9] = -100, np.nan
    factors = rng.uniform(0.3, 1.2, (19, 1))
    batch = pickle.loads(pickle.dumps(ieee13)).solve(sites, power, Scaling(factors))
    assert np.flatnonzero(np.isnan(batch.loss)).tolist() == [4, 9]
    for row in range(19):
        single = ieee13.solve(sites[[row]], power[[row]], Scaling(factors[[row]]))
        for measure in ("loss", "source_power", "magnitudes", "loading", "unbalance_pct", "currents_a"):
            np.testing.assert_array_equal(getattr(batch, measure)[row], getattr(single, measure)[0])
            assert np.isnan(getattr(batch, measure)[4]).all()


def test_sites_are_checked_and_a_batch_may_be_empty(ieee13):
    with pytest.raises(ValueError, match="no bus with the index 99"):
        ieee13.solve([[99]], [[0.1]])
    assert ieee13.solve(np.zeros((0, 1), int), np.zeros((0, 1))).magnitudes.shape == (0, len(ieee13.feeder.points))


def test_unbalance_loading_and_loss_are_the_engines(ieee13):
    feeder, flows = ieee13.feeder, ieee13.solve_without_units()
    circuit = engine_after(bundled_cases()["ieee13"])
    circuit.SetActiveBus("675")
    _, positive, negative = circuit.ActiveBus.SeqVoltages
    column = feeder.three_phase_buses.index(feeder.index["675"])
    assert flows.unbalance_pct[0, column] == pytest.approx(100 * negative / positive, rel=1e-5)

    circuit.SetActiveElement("transformer.xfm1")
    currents_a = circuit.ActiveCktElement.CurrentsMagAng[:6:2]
    assert flows.loading[0] == pytest.approx([currents_a.max() / (500 / 4.16 / 3**0.5)])
    assert flows.element_loss_kw.sum() == pytest.approx(circuit.Losses[0] / 1000, abs=1e-3)


def test_an_ungrounded_system_is_judged_between_phases(ungrounded):
    names = [point.name for point in ungrounded.feeder.points]
    assert names[9:] == ["low.ab", "low.bc", "low.ca", "end.ab", "end.bc", "end.ca", "farm.ac", "home.a", "home.b"]
    assert ungrounded.solve_without_units().magnitudes == pytest.approx(1.0, abs=0.04)


@pytest.mark.parametrize("factor", [1.0, 0.4])
@pytest.mark.parametrize("name", ["ieee13", "ungrounded"])
def test_loss_sensitivities_match_differences(request, name, factor):
    solver, step = request.getfixturevalue(name), 1e-5
    sites = np.arange(len(solver.feeder.buses))[:, None]

    def slope(direction):
        change = Scaling(np.full((len(sites), 1), factor))
        up, down = (solver.solve(sites, np.full(sites.shape, sign * step * direction), change) for sign in (1, -1))
        return (up.loss - down.loss) / (2 * step)

    expected = slope(1) + 1j * slope(1j)
    assert loss_sensitivities(solver, Scaling(np.array([[factor]]))) == pytest.approx(expected, abs=2e-5)
