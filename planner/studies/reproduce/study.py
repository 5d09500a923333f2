"""The reproduction study: one paper's experiments, and which of its figures come out again."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from networks.arguments import argument, mention
from planner.framework.checks import InputChecks, column_names
from planner.framework.clock import timed
from planner.framework.common_options import Outputs
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.framework.outputs import check_outputs
from planner.framework.provenance import command_line
from planner.studies.reproduce import epps, xie, xu
from planner.studies.reproduce.figures import ALIKE, Figure
from planner.studies.reproduce.options import ReproduceOptions
from planner.studies.reproduce.result import ReproduceResult
from planner.studies.reproduce.settings import Experiment, RunSettings

PAPERS: dict[str, Mapping[str, Experiment]] = {"xu": xu.EXPERIMENTS, "xie": xie.EXPERIMENTS, "epps": epps.EXPERIMENTS}


@takes(ReproduceOptions)
def reproduce(options: ReproduceOptions) -> ReproduceResult:
    """Rerun the experiments of xu, xie or epps: quickly, or with `full` at the paper's budgets and number of runs."""
    checks = InputChecks.of(options)
    outputs = part_of(options, Outputs)
    check_outputs(outputs, checks, ())
    checks.raise_faults()
    experiments = _chosen_experiments(options, checks)
    checks.raise_faults()
    _make_runs_folder(options, checks)
    checks.raise_faults()

    figures: list[Figure] = []
    warnings: tuple[str, ...] = ()
    with timed(None, progress=options.progress, stoppable=False) as clock:
        try:
            for experiment in experiments.values():
                figures.extend(experiment(part_of(options, RunSettings)))
        except KeyboardInterrupt:
            warnings = ("interrupted, so only the finished experiments are here",)

    given: dict[str, object] = {"full": options.full, "runs": options.runs, "seed": options.seed}
    if options.experiments is not None:
        given["experiments"] = ",".join(experiments)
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


def _chosen_experiments(options: ReproduceOptions, checks: InputChecks) -> Mapping[str, Experiment]:
    offered = PAPERS[options.paper]
    names = column_names(options.experiments)
    if names is None:
        return offered
    if not names:
        checks.fault(f"name at least one of {', '.join(offered)}", argument("experiments"))
    for name in names:
        if name not in offered:
            cause = f"{options.paper} has no experiment '{name}'; it has {', '.join(offered)}"
            checks.fault(cause, argument("experiments"))
    return {name: experiment for name, experiment in offered.items() if name in names}


def _make_runs_folder(options: ReproduceOptions, checks: InputChecks) -> None:
    if options.runs_folder is None:
        return
    try:
        Path(options.runs_folder).expanduser().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        checks.fault(f"cannot make the folder '{options.runs_folder}': {error.strerror}", argument("runs_folder"))


def _how_means_are_judged(options: ReproduceOptions) -> str:
    if options.full:
        return (
            f"A mean reproduces if its error above the optimum is within a factor of {ALIKE:g} of the published one's."
        )
    remedy = mention("full", True)
    return f"The quick setting has smaller budgets than the paper's, so its means are not judged; use {remedy}."
