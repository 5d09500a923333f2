"""The list of algorithms."""

import dataclasses
import inspect
from dataclasses import dataclass

import pandas as pd

from metaheuristics.catalogue import ALGORITHMS, FRONT_ALGORITHMS, is_installed
from planner.framework.results import Result


@dataclass(frozen=True, kw_only=True, eq=False)
class AlgorithmList(Result):
    """`algorithms` has the columns name, source, parameters (each with its default) and installed."""

    algorithms: pd.DataFrame


def algorithms() -> AlgorithmList:
    """Every algorithm, with its source and its parameters."""
    rows = [
        {
            "name": name,
            "source": inspect.cleandoc(kind.__doc__).splitlines()[0],
            "parameters": dataclasses.asdict(kind()),
            "installed": is_installed(name),
        }
        for name, kind in (ALGORITHMS | FRONT_ALGORITHMS).items()
    ]
    return AlgorithmList(algorithms=pd.DataFrame(rows))
