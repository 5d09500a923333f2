"""The result of a reproduction."""

from dataclasses import dataclass

import pandas as pd

from planner.framework.results import Reportable


@dataclass(frozen=True, kw_only=True, eq=False)
class ReproduceResult(Reportable):
    """`case` is the paper.

    `figures` has the columns experiment, problem, algorithm, published, ours, reproduces and runs.
    """

    full: bool
    figures: pd.DataFrame
