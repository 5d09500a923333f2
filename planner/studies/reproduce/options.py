"""The options of `reproduce`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from planner.framework.common_options import Jobs, PathLike, Progress, ReportFile, Scheduler, Seed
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
    experiments: Annotated[
        Iterable[str] | str | None,
        Option(
            "A,B",
            "Rerun only these of the paper's experiments, such as table-3.6. Default: all.",
            is_repeatable=True,
            has_commas=True,
            group=Group.RUNS,
        ),
    ] = None
    runs_folder: Annotated[
        PathLike | None,
        Option("FOLDER", "Save each run in this folder, and reuse the runs that are already there.", group=Group.RUNS),
    ] = None
    seed: Seed = 0
    jobs: Jobs = None
    scheduler: Scheduler = None
    output: ReportFile = None
    progress: Progress = False
