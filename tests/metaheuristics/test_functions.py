import numpy as np
import pytest

import planner
from metaheuristics.catalogue import is_installed
from metaheuristics.functions import classic
from metaheuristics.functions.rotated import rotated_functions
from metaheuristics.functions.suites import find_functions

SCHWEFEL_BEST_X = 420.96874635998205

DIMENSION = 6
BEST_POINTS = {
    "dixon-price": 2.0 ** (2.0 ** (1 - np.arange(1, DIMENSION + 1)) - 1),
    "rosenbrock": 1,
    "schwefel": SCHWEFEL_BEST_X,
    "penalised-1": -1,
    "penalised-2": 1,
}


@pytest.mark.parametrize("function", find_functions("chapter", DIMENSION), ids=lambda function: function.name)
def test_each_function_takes_its_optimum_and_nothing_lower(function):
    best = rotated_functions(DIMENSION)[0] if "rotated" in function.name else BEST_POINTS.get(function.name, 0)
    assert function.objective(np.zeros((1, DIMENSION)) + best)[0] == pytest.approx(function.optimum, abs=1e-8)
    assert (
        function.objective(np.random.default_rng(0).uniform(function.lower, function.upper, (500, DIMENSION))).min()
        > function.optimum
    )


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (classic.schwefel_222, 5),
        (classic.schwefel_12, 2),
        (classic.dixon_price, 98),
        (classic.quartic, 33),
        (classic.rosenbrock, 900),
        (classic.rastrigin, 5),
        (classic.penalised_2, 0.9),
    ],
)
def test_values_by_hand(values, expected):
    assert values(np.array([[1.0, -2.0]]))[0] == pytest.approx(expected)


def test_weierstrass_equals_its_sum_of_cosines():
    x, k = np.array([[0.123, -0.4]]), np.arange(21)[:, None]
    assert classic.weierstrass(x)[0] == pytest.approx(
        (0.5**k * (np.cos(2 * np.pi * 3.0**k * (x + 0.5)) + 1)).sum(), abs=1e-9
    )


@pytest.mark.parametrize("name", ["peaks-maximum", "peaks-minimum"])
def test_the_peaks_optima(name):
    (function,) = find_functions(name)
    assert planner.minimise(function, method="cma-es", evaluations=6000).objective == pytest.approx(
        function.optimum, abs=1e-9
    )


def test_the_synthesisers_target():
    assert list(classic.fm_synthesiser(np.array([[1, 5, -1.5, 4.8, 2, 4.9], [1, 5, 1.5, 4.8, 2, 4.9]])) > 1) == [
        False,
        True,
    ]


@pytest.mark.skipif(not is_installed("jso"), reason="needs minionpy")
def test_cec_2014_f23_is_2500_at_the_origin():
    assert find_functions("cec2014-f23")[0].objective(np.zeros((1, 10)))[0] == pytest.approx(2500)


def test_shifting_exposes_a_bias_towards_the_origin():
    plain, shifted = (
        planner.minimise(find_functions("sphere", shifted=shift)[0], method="gwo", evaluations=9000).objective
        for shift in (False, True)
    )
    assert plain < 1e-9 and shifted > 100


@pytest.mark.parametrize("name", ["dynamic-space", "dynamic-gene-0.5"])
def test_a_dynamic_problem_changes_ten_times_and_its_least_error_is_zero(name):
    (function,) = find_functions(name)
    tracker = function._problem(20, np.random.default_rng(0)).objective
    errors = tracker(np.tile([-SCHWEFEL_BEST_X] * len(function.lower), (20, 1))).cost.reshape(5, 2, 2)
    assert errors[:, 0] == pytest.approx(0, abs=1e-5) and (errors[:, 1] > 10).all()
    if name == "dynamic-space":
        tracker, wide = function._problem(10**6, None).objective, np.linspace(-1000, 1000, 200_000)
        assert tracker._error(np.tile(wide[:, None], 3), 1).min() == pytest.approx(0, abs=1e-4)
