"""The result of a DEA study."""

from dataclasses import dataclass, field

import pandas as pd

from planner.framework.results import Reportable


@dataclass(frozen=True, kw_only=True, eq=False)
class DeaResult(Reportable):
    """`scores` has the columns unit, score, efficiency, status, peers and slacks, in the table's own order.

    `efficiency` is the ordinary score, which is at most 1. `peers` and `slacks` hold dictionaries.
    """

    model: str
    returns: str
    orientation: str
    scores: pd.DataFrame
    _headers: list[str] = field(repr=False)
