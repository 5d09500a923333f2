import tracemalloc

import numpy as np
import pytest

from metaheuristics.benchmarking import Benchmarking, Ecosystem
from metaheuristics.catalogue import ALGORITHMS, is_installed, make_algorithm
from metaheuristics.equilibrium import Pool
from metaheuristics.parameters import ParameterError
from metaheuristics.probability import ProbabilityModel
from metaheuristics.running import minimise
from metaheuristics.search import Evaluator, Problem, Scores

CENTRE = np.array([31.0, -47.0, 12.0, 66.0, -5.0])
INSTALLED = [name for name in ALGORITHMS if is_installed(name)]
every_algorithm = pytest.mark.parametrize("name", INSTALLED)
# docs/algorithms.md says why.
NO_BETTER_THAN_RANDOM = ("random", "boa", "ccs")


def sphere(seen=None, lower=-100.0, upper=100.0):
    def objective(points):
        if seen is not None:
            seen.extend(points.copy())
        return Scores(((points - CENTRE) ** 2).sum(axis=1), np.zeros(len(points)))

    return Problem(objective, np.full(5, lower), np.full(5, upper))


@every_algorithm
@pytest.mark.parametrize("budget", [1, 7, 250])
def test_the_budget_is_met_exactly_inside_the_bounds(name, budget):
    seen = []
    lower, has_population = np.array([0, -3, 2, 2, -9.0]), hasattr(ALGORITHMS[name](), "population")
    run = minimise(sphere(seen, lower, 2.0), make_algorithm(name + ":population=100" * has_population), budget, 0)
    assert len(seen) == run.spent == budget
    assert ((lower <= seen) & (np.array(seen) <= 2)).all()
    assert run.best_fitness == min(((np.array(seen) - CENTRE) ** 2).sum(axis=1)) == run.history[-1].cost


@every_algorithm
def test_a_seed_decides_the_run_and_no_global_state_is_used(name):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (minimise(sphere(), ALGORITHMS[name](), 400, seed).history for seed in (1, 1, 2))
    assert first == again != other
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


@pytest.mark.parametrize("name", [name for name in INSTALLED if name not in NO_BETTER_THAN_RANDOM])
def test_better_than_random_on_a_shifted_sphere(name):
    ours, floor = (
        [minimise(sphere(), ALGORITHMS[a](), 4000, seed).best_fitness for seed in range(3)] for a in (name, "random")
    )
    assert np.mean(ours) < np.mean(floor)


@every_algorithm
def test_a_feasible_point_beats_any_infeasible_one_and_nan(name):
    def objective(points):
        return Scores(np.where(points[:, 1] < -50, np.nan, points[:, 0]), np.maximum(60 - points[:, 0], 0))

    run = minimise(Problem(objective, np.full(2, -100.0), np.full(2, 100.0)), ALGORITHMS[name](), 1500, 0)
    assert (run.history[-1].violation, run.history[-1].cost) == (0, pytest.approx(60, abs=4))


@every_algorithm
@pytest.mark.parametrize("value", [np.nan, 3.0])
@pytest.mark.parametrize("upper", [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0]])
def test_flat_objectives_and_fixed_variables(name, value, upper):
    def objective(points):
        assert ((points >= 0) & (points <= upper)).all()
        return Scores(np.full(len(points), value), np.zeros(len(points)))

    assert minimise(Problem(objective, np.zeros(2), np.array(upper)), ALGORITHMS[name](), 450, 0).spent == 450


@every_algorithm
def test_the_objectives_own_exception_comes_through(name):
    def objective(points):
        raise ValueError("mine")

    with pytest.raises(ValueError, match=r"^mine$"):
        minimise(Problem(objective, np.zeros(2), np.ones(2)), ALGORITHMS[name](), 100, 0)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("sa", "eo, ceo"),
        ("eo:size=3", "it has .*population"),
        ("eo:population=2.5", "a whole number"),
        ("sba:encoding=grey", "float, binary"),
    ],
)
def test_an_unknown_algorithm_or_parameter_lists_the_valid_ones(spec, message):
    with pytest.raises(ParameterError, match=message):
        make_algorithm(spec)


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr("metaheuristics.catalogue.find_spec", lambda _: None)
    with pytest.raises(ParameterError, match=r"pip install .grid-planner\[rivals\]"):
        make_algorithm("jso")


@pytest.mark.parametrize(
    "setting",
    [
        "encoding=binary",
        "rates=adaptive",
        "global_benchmark=current",
        "local_benchmark=ever",
        "tentative=all",
        "tentative=none",
        "exchange_after=0",
        "exchange_after=3",
        "step=adaptive",
        "reevaluate=yes",
    ],
)
def test_each_design_choice_gives_another_working_version_of_sba(setting):
    simple, other = (minimise(sphere(), make_algorithm(spec), 4000, 0) for spec in ("sba", f"sba:{setting}"))
    assert other.history != simple.history and other.best_fitness < 400


def test_sbas_size_rule_keeps_the_total_and_ignores_offsets():
    for offset in (0, -2, -1000):
        evaluator = Evaluator(sphere(), 99)
        system = Ecosystem(Benchmarking(niches=3), evaluator.uniform(np.random.default_rng(0), 9), evaluator, None)
        system.fitness = offset + np.array([1, 1, 1, 2, 2, 2, 2, 4, 3.0])
        system.resize_niches()
        assert system.niche.tolist() == [0, 0, 0, 1, 1, 1, 2, 0, 2]


def test_the_compact_optimisers_hold_no_population():
    def peak_bytes(name, **parameters):
        problem = Problem(lambda x: Scores(x.sum(axis=1), np.zeros(len(x))), np.zeros(5000), np.ones(5000))
        tracemalloc.start()
        minimise(problem, ALGORITHMS[name](**parameters), 100, 0)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    compact = peak_bytes("ceo")
    assert compact < peak_bytes("pceo-public") < peak_bytes("pceo-private") < peak_bytes("eo") / 2
    assert peak_bytes("ceo", virtual_population=10**6) == pytest.approx(compact, rel=0.05)


def test_a_contest_follows_equations_19_and_20():
    model = ProbabilityModel(1, 1, virtual_population=200)
    model.contest(np.array([[-0.2]]), np.array([5.0]), np.array([[0.6]]), np.array([1.0]))
    assert model.mean[0, 0] == pytest.approx(0.8 / 200)
    assert model.deviation[0, 0] ** 2 == pytest.approx(100 - 0.004**2 + (0.36 - 0.04) / 200)


def test_samples_follow_the_truncated_normal():
    model = ProbabilityModel(20_000, 1, 200)
    model.mean[:], model.deviation[:] = 1.0, 0.1
    assert model.sample(np.random.default_rng(0)).mean() == pytest.approx(1 - 0.1 * (2 / np.pi) ** 0.5, abs=2e-3)


def test_the_pool_overwrites_without_demoting():
    pool = Pool(np.zeros((4, 1)))
    pool.offer(np.arange(5.0)[:, None], np.array([5.0, 7.0, 3.0, 6.0, 9.0]))
    assert (pool.fitness.tolist(), pool.points[:3, 0].tolist()) == ([3, 6, 9, np.inf], [2, 3, 4])
