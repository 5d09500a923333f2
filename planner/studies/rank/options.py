"""The options of `rank`."""

from dataclasses import dataclass

from planner.framework.common_options import Formula, LevelKv, OnCase, Outputs, QLimits, ShowsProgress, ThreePhase


@dataclass(frozen=True, kw_only=True)
class RankQuestion:
    formula: Formula = False
    q_limits: QLimits = False
    three_phase: ThreePhase = False
    level_kv: LevelKv = None


@dataclass(frozen=True, kw_only=True)
class RankOptions(ShowsProgress, Outputs, RankQuestion, OnCase):
    pass
