"""The algorithms that a user names or brings."""

from typing import Any

from metaheuristics.algorithm import Algorithm
from metaheuristics.catalogue import make_algorithm
from metaheuristics.parameters import ParameterError
from networks.arguments import argument
from networks.errors import Findings


def find_algorithm(
    option: str, given: Any, findings: Findings, *, other_choices: str = "", fronts: bool = False
) -> Algorithm | None:
    """`given` is a name with any parameters, or an object of the user's own."""
    if isinstance(given, str):
        try:
            return make_algorithm(given, fronts=fronts)
        except ParameterError as error:
            findings.fault(str(error).replace("the algorithms ", other_choices), argument(option))
            return None
    if callable(getattr(given, "run", None)) and not isinstance(given, type):
        return given
    findings.fault("an algorithm of your own is an object with a method run(evaluate, rng)", argument(option))
    return None


def algorithm_label(given: object) -> str:
    return given.strip() if isinstance(given, str) else type(given).__name__


def algorithm_identity(algorithm: Algorithm) -> str:
    """Its class and its plain settings, which are the same in every process."""
    attributes = getattr(algorithm, "__dict__", {})
    settings = {key: value for key, value in attributes.items() if isinstance(value, int | float | str)}
    return f"{type(algorithm).__name__} {settings}"
