"""The options of `rank`."""

from dataclasses import dataclass

from planner.framework.common_options import Formula, OnCase, Outputs, QLimits, ShowsProgress


@dataclass(frozen=True, kw_only=True)
class RankQuestion:
    formula: Formula = False
    q_limits: QLimits = False


@dataclass(frozen=True, kw_only=True)
class RankOptions(ShowsProgress, Outputs, RankQuestion, OnCase):
    pass
