import tracemalloc

import numpy as np
import pytest

from metaheuristics.catalogue import ALGORITHMS
from metaheuristics.equilibrium import Pool
from metaheuristics.probability import ProbabilityModel
from metaheuristics.search import Problem, Scores, minimise

CENTRE = np.array([31.0, -47.0, 12.0, 66.0, -5.0])
every_algorithm = pytest.mark.parametrize("name", ALGORITHMS)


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
    run = minimise(sphere(seen, lower=np.array([0, -3, 2, 2, -9.0]), upper=2.0), ALGORITHMS[name](), budget, 0)
    assert len(seen) == run.spent == budget
    assert ((run.lower <= seen) & (seen <= run.upper)).all()
    assert run.best_fitness == min(((np.array(seen) - CENTRE) ** 2).sum(axis=1)) == run.history[-1].cost


@every_algorithm
def test_a_seed_decides_the_run_and_no_global_state_is_used(name):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (minimise(sphere(), ALGORITHMS[name](), 400, seed).history for seed in (1, 1, 2))
    assert first == again != other
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name != "random"])
def test_better_than_random_points_on_a_shifted_sphere(name):
    random_best = sphere().objective(np.random.default_rng(0).uniform(-100, 100, (3000, 5))).cost.min()
    # EPPS has a population of 200, and so only 15 generations here.
    assert minimise(sphere(), ALGORITHMS[name](), 3000, 0).best_fitness < random_best / (2 if name == "epps" else 100)


@every_algorithm
def test_a_feasible_point_beats_any_infeasible_one_and_nan(name):
    def objective(points):
        return Scores(np.where(points[:, 1] < -50, np.nan, points[:, 0]), np.maximum(60 - points[:, 0], 0))

    run = minimise(Problem(objective, np.full(2, -100.0), np.full(2, 100.0)), ALGORITHMS[name](), 1500, 0)
    assert (run.history[-1].violation, run.history[-1].cost) == (0, pytest.approx(60, abs=0.5))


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
    assert (pool.fitness, pool.points[:3, 0].tolist()) == ([3, 6, 9, np.inf], [2, 3, 4])
