"""The comparison study, from a case to a verdict."""

from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any

from planner.framework.checks import InputChecks, algorithm_identity
from planner.framework.clock import timed
from planner.framework.outputs import Outputs, check_destination
from planner.framework.provenance import command_line
from planner.framework.results import PathLike
from planner.studies.compare import store
from planner.studies.compare.analysis import analyse
from planner.studies.compare.executors import execute
from planner.studies.compare.request import STUDIES, is_about_fronts, named_algorithms, prepare, prepare_fronts
from planner.studies.compare.result import CompareResult
from planner.studies.compare.runs import Run, Task
from planner.studies.compare.statistics import Reference
from planner.studies.compare.subjects import fingerprint

MOST_ERRORS_NAMED = 5


def compare(
    study: str,
    case: object,
    *,
    algorithms: Iterable[Any] | Mapping[str, Any] | str | None = None,
    runs: int = 10,
    evaluations: int = 10_000,
    seed: int = 0,
    gap: float | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    runs_file: PathLike | None = None,
    resume: bool | PathLike = False,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
    **question: Any,
) -> CompareResult:
    """Run each algorithm `runs` times at the same budget, and test the differences.

    `study` is place, dispatch, commit or functions, and `question` holds that study's own arguments. Runs are
    saved in `runs_file`, or else beside `output`. `resume` continues them, and may itself name the file.
    With `objectives`, as in `pareto`, or with algorithms for fronts, it compares fronts.
    """
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    checks.choice("study", study, STUDIES)
    checks.raise_faults()
    for name, value, least in (
        ("runs", runs, 1),
        ("evaluations", evaluations, 1),
        ("seed", seed, 0),
        ("jobs", jobs, 1),
    ):
        checks.number(name, value, least, whole=True)
    checks.number("gap", gap, 0)
    checks.number("time_limit", time_limit, 0, above=True)
    if jobs is not None and scheduler is not None:
        checks.fault("the cluster's workers do the runs, so leave out --jobs", "--scheduler")
    algorithms = algorithms if isinstance(algorithms, str | Mapping | None) else list(algorithms)
    fronts = is_about_fronts(case, question, algorithms)
    rivals = named_algorithms(algorithms, checks, fronts=fronts)
    ground = (prepare_fronts if fronts else prepare)(study, case, question, gap, time_limit, checks, outputs)
    path = _runs_path(runs_file if isinstance(resume, bool) else resume, output)
    if path:
        check_destination(path, "--runs-file", ground.files, checks)
    elif resume:
        checks.fault("name the file of saved runs, or the report that they were saved beside", "--resume")
    checks.raise_faults()

    settings = {
        "study": study,
        "the case or its options": fingerprint([subject.identity() for subject in ground.subjects]),
        "algorithms": {label: algorithm_identity(rival) for label, rival in rivals.items()},
        **{"runs": int(runs), "evaluations": int(evaluations), "seed": int(seed), "gap": gap},
    }
    warnings, done, references = list(ground.warnings), list[Run](), None
    if path and path.exists() and resume:
        header, done = store.load(path, settings)
        references = {name: Reference(*values) for name, values in header["references"].items()}
    elif resume:
        warnings.append(f"there were no saved runs in '{path}', so the comparison began afresh")
    with timed(None, progress=progress) as clock:
        references = references or ground.references(clock)
        if clock.interrupted:  # a reference that was cut short must not be saved as the best known
            raise KeyboardInterrupt
        warnings += [f"the reference front is not the exact one: {r.caveat}" for r in references.values() if r.caveat]
        if path and path.exists() and not resume:
            warnings.append(f"'{path}' held earlier runs, which were moved to '{store.set_aside(path)}'")
        if path:
            store.begin(path, settings, references, done)
        entries = product(range(1, runs + 1), ground.measured_against(references), rivals.items())
        tasks = [Task(subject, label, rival, number, evaluations, seed) for number, subject, (label, rival) in entries]
        finished = {run.key: run for run in done}
        for run in execute([task for task in tasks if task.key not in finished], jobs, scheduler, clock):
            finished[run.key] = run
            if path:
                store.append(path, run)
            clock.show(f"Run {len(finished):,} of {len(tasks):,}", len(finished) / len(tasks))
    ordered = [finished[task.key] for task in tasks if task.key in finished]
    if len(ordered) < len(tasks):
        warnings.append(
            f"interrupted after {len(ordered)} of {len(tasks)} runs" + "; --resume continues them" * bool(path)
        )
    errors = [f"run {run.run} of {run.algorithm} on {run.problem} failed: {run.error}" for run in ordered if run.error]
    warnings += errors[:MOST_ERRORS_NAMED] + [f"{len(errors)} runs failed in all"] * (len(errors) > MOST_ERRORS_NAMED)
    given = {
        **ground.question,
        "algorithms": ",".join(rivals),
        "runs": runs,
        "evaluations": evaluations,
        "seed": seed,
        "gap": gap,
        "time_limit": time_limit,
    }
    result = CompareResult(
        **analyse(ordered, references, evaluations, fronts=fronts),
        case=ground.name,
        notes=[],
        evaluations=evaluations,
        seed=seed,
        seconds=clock.elapsed,
        command=command_line(f"compare {study}", ground.origin, given),
        warnings=tuple(warnings),
        _inputs=ground.files,
        _source=ground.source,
    )
    return outputs.deliver(result, [path] if path else [])


def _runs_path(given: PathLike | None, output: PathLike | None) -> Path | None:
    if given is not None:
        return Path(given).expanduser()
    return None if output is None else Path(output).expanduser().with_suffix(".runs.jsonl")
