"""The options of `reproduce`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Jobs, Progress, ReportFile, Scheduler, Seed
from planner.framework.options import Number, OneOf, Option


@dataclass(frozen=True)
class OnPaper:
    paper: Annotated[str, Option("PAPER", "xu, xie or epps.", OneOf("xu", "xie", "epps"))]


@dataclass(frozen=True, kw_only=True)
class ReproduceOptions(OnPaper):
    full: Annotated[bool, Option("", "Use the paper's budgets and runs. This can take hours.")] = False
    runs: Annotated[
        int | None,
        Option("N", "Runs of each algorithm. Default: 2, or with `full` the paper's.", Number(1, whole=True)),
    ] = None
    seed: Seed = 0
    jobs: Jobs = None
    scheduler: Scheduler = None
    output: ReportFile = None
    progress: Progress = False
