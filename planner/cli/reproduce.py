"""planner reproduce."""

from typing import Annotated

import typer

from planner.cli.common import Jobs, Json, Output, Scheduler, Seed, option, run_study


def reproduce(
    paper: Annotated[str, typer.Argument(metavar="PAPER", help="xu, xie or epps.")],
    full: Annotated[
        bool, typer.Option("--full", help="Use the paper's budgets and runs. This can take hours.")
    ] = False,
    runs: Annotated[int | None, option("N", "Runs of each algorithm. Default: 2, or with --full the paper's.")] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Rerun a paper's experiments, and set its figures beside ours."""
    run_study("reproduce", locals())
