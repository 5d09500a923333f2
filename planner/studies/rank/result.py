"""The result of a ranking."""

from dataclasses import dataclass, field

import pandas as pd

from planner.framework.results import Reportable
from reports.document import Diagram


@dataclass(frozen=True, kw_only=True, eq=False)
class RankResult(Reportable):
    """`ranking` has the columns bus and sensitivity, in kW of loss for each kW injected, best first."""

    formula: bool
    ranking: pd.DataFrame
    _diagram: Diagram = field(repr=False)
