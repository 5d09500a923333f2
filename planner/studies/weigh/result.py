"""The result of weighing: the chosen plan, every candidate, and why the winner won."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from planner.studies.place.api import PlaceResult


@dataclass(frozen=True, kw_only=True, eq=False)
class WeighResult(PlaceResult):
    """A placement under the chosen `weights`. `candidates` has a row for each distinct plan, best first."""

    score: float | None
    near_tie: bool
    reason: str
    candidates: pd.DataFrame
    equal_weights: dict[str, Any] | None
