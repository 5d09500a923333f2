"""The reproduction study: one paper's experiments, and which of its figures come out again."""

import pandas as pd

from planner.options import Options
from planner.outputs import Outputs
from planner.provenance import command_line
from planner.reproduction import epps, xie, xu
from planner.reproduction.experiment import ALIKE, Figure, Setting
from planner.reproduction.result import ReproduceResult
from planner.results import PathLike
from planner.watch import watching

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
    for name, value, least in (("runs", runs, 1), ("seed", seed, 0), ("jobs", jobs, 1)):
        options.number(name, value, least, whole=True)
    outputs.check(options, ())
    options.raise_faults()
    setting = Setting(full=full, runs=runs, seed=seed, jobs=jobs, scheduler=scheduler, progress=progress)
    figures: list[Figure] = []
    warnings: tuple[str, ...] = ()
    with watching(None, progress=progress, stoppable=False) as watch:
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
        seconds=watch.elapsed,
        warnings=warnings,
    )
    return outputs.deliver(result)
