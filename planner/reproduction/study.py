"""The reproduction study: one paper's experiments, and which of its figures come out again."""

import pandas as pd

from planner.options import Options
from planner.outputs import Outputs
from planner.provenance import command_line
from planner.reproduction import epps, xie, xu
from planner.reproduction.experiment import Figure, Setting
from planner.reproduction.result import ReproduceResult
from planner.results import PathLike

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
    options, outputs = Options(), Outputs(output=output)
    options.choice("paper", paper, PAPERS)
    options.number("runs", runs, 1, whole=True)
    outputs.check(options, ())
    options.raise_faults()
    figures: list[Figure] = []
    warnings: tuple[str, ...] = ()
    try:
        for figure in PAPERS[paper](
            Setting(full=full, runs=runs, seed=seed, jobs=jobs, scheduler=scheduler, progress=progress)
        ):
            figures.append(figure)
    except KeyboardInterrupt:
        warnings = ("interrupted, so only the finished experiments are here",)
    command = command_line("reproduce", paper, {"full": full, "runs": runs, "seed": seed})
    frame = pd.DataFrame(figures, columns=Figure._fields)
    return outputs.deliver(ReproduceResult(paper=paper, full=full, command=command, figures=frame, warnings=warnings))
