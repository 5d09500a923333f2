"""The result of a Pareto study."""

from dataclasses import dataclass, field

import pandas as pd

from planner.framework.results import Optimised


@dataclass(frozen=True, kw_only=True, eq=False)
class ParetoDetails:
    """What the report shows beyond a result's public fields.

    `columns` names each objective with its unit. `exact_front` is what a search was measured against, and may be empty.
    """

    columns: list[str]
    exact_front: list[tuple[float, ...]]


@dataclass(frozen=True, kw_only=True, eq=False)
class ParetoResult(Optimised):
    """`front` has a row for each point: its `objectives`, its plan and, if it is exact, its `caps`, `bound` and `gap`.

    `compromise` is a row of `front`. `objective`, `bound` and `gap` are that point's, for the objective `leading`.
    """

    objectives: list[str]
    leading: str
    front: pd.DataFrame
    compromise: int | None
    hypervolume: float | None
    indicators: dict[str, float | None]
    ideal: list[float]
    nadir: list[float]
    plans: pd.DataFrame = field(repr=False)
    _details: ParetoDetails = field(repr=False)
