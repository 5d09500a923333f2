"""The reproduction study: one paper's experiments, and which of its figures come out again."""

import pandas as pd

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import command_line
from planner.framework.results import PathLike
from planner.studies.reproduce import epps, xie, xu
from planner.studies.reproduce.experiment import ALIKE, Figure, Setting
from planner.studies.reproduce.result import ReproduceResult

PAPERS = {"xu": xu.figures, "xie": xie.figures, "epps": epps.figures}


def reproduce(
    paper: str,
    *,
    full: bool = False,
    runs: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: bool = False,
) -> ReproduceResult:
    """Rerun the experiments of xu, xie or epps: quickly, or with `full` at the paper's budgets and number of runs."""
    checks, outputs = InputChecks(), Outputs(output=output)
    checks.choice("paper", paper, PAPERS)
    for name, value, least in (("runs", runs, 1), ("seed", seed, 0), ("jobs", jobs, 1)):
        checks.number(name, value, least, whole=True)
    outputs.check(checks, ())
    checks.raise_faults()
    setting = Setting(full=full, runs=runs, seed=seed, jobs=jobs, scheduler=scheduler, progress=progress)
    figures: list[Figure] = []
    warnings: tuple[str, ...] = ()
    with timed(None, progress=progress, stoppable=False) as clock:
        try:
            for figure in PAPERS[paper](setting):
                figures.append(figure)
        except KeyboardInterrupt:
            warnings = ("interrupted, so only the finished experiments are here",)

    rule = f"A mean reproduces if its error above the optimum is within a factor of {ALIKE:g} of the published one's."
    quick = "The quick setting has smaller budgets than the paper's, so its means are not judged; use --full."
    result = ReproduceResult(
        case=paper,
        message=rule if full else quick,
        notes=["Every figure is in the report (-o) and the JSON."],
        full=full,
        figures=pd.DataFrame(figures, columns=Figure._fields),
        command=command_line("reproduce", paper, {"full": full, "runs": runs, "seed": seed}),
        seconds=clock.elapsed,
        warnings=warnings,
    )
    return outputs.deliver(result)
