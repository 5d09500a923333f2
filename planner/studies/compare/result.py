"""The result of a comparison."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planner.framework.results import Reportable, Status
from planner.studies.compare.reference import Reference


@dataclass(frozen=True, kw_only=True, eq=False)
class CompareDetails:
    """What the report shows beyond a result's public fields.

    `curves[problem][algorithm]` has a row for each run, with its best objective after each of the `checkpoints`.
    """

    references: Mapping[str, Reference]
    checkpoints: list[int]
    curves: Mapping[str, Mapping[str, np.ndarray]]


@dataclass(frozen=True, kw_only=True, eq=False)
class CompareResult(Reportable):
    """`algorithms` has a row for each algorithm, best first. Its best, mean, worst and std are over feasible runs.

    With several problems, those are errors above each optimum, and `problems` has the same columns for each.
    `best_known` has the reference objective of each problem. For fronts, `indicators` has each algorithm's means.
    """

    status: Status
    reference: dict[str, float | None]
    algorithms: pd.DataFrame
    problems: pd.DataFrame
    indicators: pd.DataFrame
    friedman_p_value: float | None
    evaluations: int
    seed: int
    runs: pd.DataFrame = field(repr=False)
    best_known: dict[str, float | None] = field(repr=False)
    _details: CompareDetails = field(repr=False)
