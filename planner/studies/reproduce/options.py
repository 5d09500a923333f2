"""The options of `reproduce`."""

from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Jobs, Progress, ReportFile, Scheduler, Seed
from planner.framework.options import Group, Number, OneOf, Option


@dataclass(frozen=True)
class OnPaper:
    paper: Annotated[
        str,
        Option(
            "PAPER",
            "One of xu (Xu 2021), xie (Xie 2018) and epps (the book chapter on the predator and prey strategy).",
            OneOf("xu", "xie", "epps"),
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class ReproduceOptions(OnPaper):
    full: Annotated[
        bool, Option("", "Use the paper's own numbers of runs and evaluations. This can take hours.", group=Group.RUNS)
    ] = False
    runs: Annotated[
        int | None,
        Option(
            "N",
            "How many times to run each algorithm. Default: 2, or with `full` the paper's number.",
            Number(1, whole=True),
            group=Group.RUNS,
        ),
    ] = None
    seed: Seed = 0
    jobs: Jobs = None
    scheduler: Scheduler = None
    output: ReportFile = None
    progress: Progress = False
