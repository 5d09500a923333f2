"""The list of algorithms."""

import dataclasses
import inspect
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from metaheuristics.catalogue import ALGORITHMS, FRONT_ALGORITHMS, is_installed
from planner.framework.results import Result
from reports.document import Block, Paragraph


@dataclass(frozen=True, kw_only=True, eq=False)
class AlgorithmList(Result):
    """`algorithms` has the columns name, source, parameters (each with its default) and installed."""

    algorithms: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        lines = []
        for name, source, parameters, installed in self.algorithms.itertuples(index=False):
            lines.append(f"{name:<16}{source}" + ("" if installed else " Needs the extra 'rivals'."))
            settings = (
                f"{key}={value:.4g}" if isinstance(value, float) else f"{key}={value}"
                for key, value in parameters.items()
            )
            lines += [" " * 16 + "  ".join(settings)] * bool(parameters)
        return [
            *map(Paragraph, lines),
            Paragraph("\nSet parameters after the name, as in eo:population=50:exploration=1.5"),
        ]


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
