"""Test problems by the names that users type."""

from collections.abc import Callable
from functools import lru_cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from metaheuristics.catalogue import INSTALL_RIVALS
from metaheuristics.functions import classic
from metaheuristics.functions.dynamic import dynamic_functions
from metaheuristics.functions.function import Function, NoisyFunction
from metaheuristics.functions.rotated import rotated_functions
from metaheuristics.parameters import ParameterError
from metaheuristics.search import Floats

SHIFT_SEED = 7
CHAPTER_DIMENSION = 30
CEC_DIMENSION = 10
CEC_DIMENSIONS = (10, 20, 30, 50, 100)
PEAKS_HIGHEST = 8.106213589442335
PEAKS_LOWEST = -6.551133332835840
# The EPPS chapter's f1 to f14: each function and the half-width of its box.
CHAPTER: dict[str, tuple[Callable[[Floats], Floats], float]] = {
    "sphere": (classic.sphere, 100),
    "schwefel-2.22": (classic.schwefel_222, 10),
    "schwefel-1.2": (classic.schwefel_12, 100),
    "dixon-price": (classic.dixon_price, 10),
    "step": (classic.step, 100),
    "noisy-quartic": (classic.quartic, 1.28),
    "sum-squares": (classic.sum_squares, 10),
    "rosenbrock": (classic.rosenbrock, 30),
    "schwefel": (classic.schwefel, 500),
    "rastrigin": (classic.rastrigin, 5.12),
    "ackley": (classic.ackley, 32),
    "griewank": (classic.griewank, 600),
    "penalised-1": (classic.penalised_1, 50),
    "penalised-2": (classic.penalised_2, 50),
}


def find_functions(names: str, dimension: int | None = None, *, shifted: bool = False) -> list[Function]:
    """`names` lists suites and single functions, with commas between them."""
    suites = {
        "chapter": _chapter(dimension or CHAPTER_DIMENSION, shifted),
        "cec2014": _cec2014(dimension or CEC_DIMENSION),
        "peaks": _peaks(),
        "dynamic": dynamic_functions(),
        "fm": [Function(classic.fm_synthesiser, [-6.4] * 6, [6.35] * 6, "fm", optimum=0.0, vectorised=True)],
    }
    singles = {function.name: [function] for suite in suites.values() for function in suite}
    known = singles | suites
    found: dict[str, Function] = {}
    for typed in names.split(","):
        name = typed.strip().lower()
        if name not in known:
            raise _unknown_name(name, suites)
        _check_available(name, dimension, shifted)
        found |= {function.name: function for function in known[name]}
    return list(found.values())


def _unknown_name(name: str, suites: dict[str, list[Function]]) -> ParameterError:
    singles = ", ".join(function.name for suite in ("chapter", "peaks", "dynamic") for function in suites[suite])
    choices = f"a suite ({', '.join(suites)}) or a function ({singles}, cec2014-f1 to -f30)"
    return ParameterError(f"'{name}' is not {choices}")


def _check_available(name: str, dimension: int | None, shifted: bool) -> None:
    if name.startswith("cec2014"):
        if find_spec("minionpy") is None:
            raise ParameterError(f"{name} {INSTALL_RIVALS}")
        if (dimension or CEC_DIMENSION) not in CEC_DIMENSIONS:
            raise ParameterError(f"CEC 2014 is defined in {', '.join(map(str, CEC_DIMENSIONS))} dimensions")
    if name.startswith(("peaks", "dynamic", "fm")) and (dimension or shifted):
        raise ParameterError(f"{name} has a fixed dimension and cannot be shifted")


def _chapter(dimension: int, shifted: bool) -> list[Function]:
    functions: list[Function] = []
    for name, (values, edge) in CHAPTER.items():
        optimum = classic.SCHWEFEL_BEST * dimension if name == "schwefel" else 0.0
        kind = NoisyFunction if name == "noisy-quartic" else Function
        box = np.full(dimension, float(edge))
        objective = _shifted(values, box, wraps=name == "schwefel") if shifted else values
        functions.append(kind(objective, -box, box, name, optimum, vectorised=True))

    box = np.full(dimension, 100.0)
    _, rotated = rotated_functions(dimension)
    for name, values in rotated.items():
        functions.append(Function(values, -box, box, name, optimum=0.0, vectorised=True))
    return functions


def _shifted(values: Callable[[Floats], Floats], edge: Floats, *, wraps: bool) -> Callable[[Floats], Floats]:
    """Moves the optimum off the origin and off the diagonal. Schwefel is lower outside its box, so it wraps around."""
    shift = edge * np.random.default_rng(SHIFT_SEED).uniform(-0.7, 0.7, len(edge))
    if wraps:
        return lambda x: values((x - shift + edge) % (2 * edge) - edge)
    return lambda x: values(x - shift)


def _peaks() -> list[Function]:
    box = ([-3.0] * 2, [3.0] * 2)
    highest = Function(lambda x: -classic.peaks(x), *box, "peaks-maximum", -PEAKS_HIGHEST, vectorised=True)
    return [highest, Function(classic.peaks, *box, "peaks-minimum", PEAKS_LOWEST, vectorised=True)]


def _cec2014(dimension: int) -> list[Function]:
    box = np.full(dimension, 100.0)
    return [
        Function(partial(_cec_values, number), -box, box, f"cec2014-f{number}", optimum=100.0 * number, vectorised=True)
        for number in range(1, 31)
    ]


def _cec_values(number: int, points: Floats) -> Floats:
    return np.array(_cec_function(number, points.shape[1])(points.tolist()))


@lru_cache(maxsize=1)
def _cec_function(number: int, dimension: int) -> Any:
    import minionpy

    return minionpy.CEC2014Functions(number, dimension)
