"""The result of a ranking."""

from dataclasses import dataclass

import pandas as pd

from planner.framework.results import Reportable


@dataclass(frozen=True, kw_only=True, eq=False)
class RankResult(Reportable):
    """`ranking` has the columns bus and sensitivity, in kW of loss for each kW injected, best first."""

    formula: bool
    ranking: pd.DataFrame
