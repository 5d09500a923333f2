"""The reproduction study: one paper's experiments, and which of its figures come out again."""

import pandas as pd

from networks.arguments import mention
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.common_options import Outputs
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.studies.reproduce import epps, xie, xu
from planner.studies.reproduce.experiment import ALIKE, Figure, RunSettings
from planner.studies.reproduce.options import ReproduceOptions
from planner.studies.reproduce.result import ReproduceResult

PAPERS = {"xu": xu.figures, "xie": xie.figures, "epps": epps.figures}


@takes(ReproduceOptions)
def reproduce(options: ReproduceOptions) -> ReproduceResult:
    """Rerun the experiments of xu, xie or epps: quickly, or with `full` at the paper's budgets and number of runs."""
    checks = InputChecks.of(options)
    outputs = part_of(options, Outputs)
    check_outputs(outputs, checks, ())
    checks.raise_faults()

    figures: list[Figure] = []
    warnings: tuple[str, ...] = ()
    with timed(None, progress=options.progress, stoppable=False) as clock:
        try:
            for figure in PAPERS[options.paper](part_of(options, RunSettings)):
                figures.append(figure)
        except KeyboardInterrupt:
            warnings = ("interrupted, so only the finished experiments are here",)

    given = {"full": options.full, "runs": options.runs, "seed": options.seed}
    result = ReproduceResult(
        case=options.paper,
        message=_how_means_are_judged(options),
        notes=[f"Every figure is in the report ({mention('output')}) and the JSON."],
        full=options.full,
        figures=pd.DataFrame(figures, columns=Figure._fields),
        command=command_line("reproduce", options.paper, given),
        seconds=clock.elapsed,
        warnings=warnings,
    )
    return deliver(result, outputs)


def _how_means_are_judged(options: ReproduceOptions) -> str:
    if options.full:
        return (
            f"A mean reproduces if its error above the optimum is within a factor of {ALIKE:g} of the published one's."
        )
    remedy = mention("full", True)
    return f"The quick setting has smaller budgets than the paper's, so its means are not judged; use {remedy}."
