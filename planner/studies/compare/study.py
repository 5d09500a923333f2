"""The comparison study, from a case to a verdict."""

from collections.abc import Mapping
from typing import Any

from networks.arguments import mention
from planner.framework.clock import Clock, timed
from planner.framework.delivery import deliver
from planner.framework.options import takes
from planner.framework.provenance import command_line
from planner.studies.compare import store
from planner.studies.compare.analysis import analyse
from planner.studies.compare.executors import execute
from planner.studies.compare.options import CompareOptions
from planner.studies.compare.reference import Reference
from planner.studies.compare.request import Request, checked_request
from planner.studies.compare.result import CompareResult
from planner.studies.compare.runs import Run, Task
from planner.studies.compare.store import SavedRuns

MOST_ERRORS_NAMED = 5


@takes(CompareOptions)
def compare(options: CompareOptions) -> CompareResult:
    """Run each algorithm `runs` times at the same budget, and test the differences.

    Of the arguments that state the question, give only those of the chosen `study`. Runs are
    saved in `runs_file`, or else beside `output`. `resume` continues them, and may itself name the file.
    With `objectives`, as in `pareto`, or with algorithms for fronts, it compares fronts.
    """
    request = checked_request(options)
    problems = request.problems
    identity = request.identity()
    warnings = list(problems.warnings)
    saved = _saved_runs(request, identity, warnings)
    with timed(None, progress=options.progress) as clock:
        references = saved.references or problems.find_references(clock)
        if clock.interrupted:  # a reference that was cut short must not be saved as the best known
            raise KeyboardInterrupt
        warnings += _caveats(references)
        _begin_runs_file(request, identity, SavedRuns(references, saved.runs), warnings)
        tasks = _tasks(request, references)
        runs = _run_the_rest(request, tasks, saved.runs, clock)
    warnings += _interruption(request, len(runs), len(tasks))
    warnings += _failures(runs)
    result = CompareResult(
        **analyse(runs, references, options.evaluations, fronts=request.is_about_fronts),
        case=problems.name,
        notes=[],
        evaluations=options.evaluations,
        seed=options.seed,
        seconds=clock.elapsed,
        command=_command(request),
        warnings=tuple(warnings),
        input_files=problems.files,
        case_source=problems.source,
    )
    return deliver(result, options, [request.runs_file] if request.runs_file else [])


def _saved_runs(request: Request, identity: Mapping[str, Any], warnings: list[str]) -> SavedRuns:
    path = request.runs_file
    if path and request.options.resume:
        if path.exists():
            return store.load(path, identity)
        warnings.append(f"there were no saved runs in '{path}', so the comparison began afresh")
    return SavedRuns(references={}, runs=[])


def _begin_runs_file(request: Request, identity: Mapping[str, Any], saved: SavedRuns, warnings: list[str]) -> None:
    path = request.runs_file
    if path is None:
        return
    if path.exists() and not request.options.resume:
        moved_to = store.set_aside(path)
        warnings.append(f"'{path}' held earlier runs, which were moved to '{moved_to}'")
    store.begin(path, identity, saved)


def _tasks(request: Request, references: Mapping[str, Reference]) -> list[Task]:
    """Every algorithm has its first run before any has its second, so that an interrupted comparison is fair."""
    options = request.options
    subjects = request.problems.measured_against(references)
    return [
        Task(subject, label, algorithm, number, options.evaluations, options.seed)
        for number in range(1, options.runs + 1)
        for subject in subjects
        for label, algorithm in request.algorithms.items()
    ]


def _run_the_rest(request: Request, tasks: list[Task], saved_runs: list[Run], clock: Clock) -> list[Run]:
    """Returns all the finished runs, in the order of their tasks."""
    finished = {run.key: run for run in saved_runs}
    remaining = [task for task in tasks if task.key not in finished]
    for run in execute(remaining, request.options.jobs, request.options.scheduler, clock):
        finished[run.key] = run
        if request.runs_file:
            store.append(request.runs_file, run)
        clock.show(f"Run {len(finished):,} of {len(tasks):,}", len(finished) / len(tasks))
    return [finished[task.key] for task in tasks if task.key in finished]


def _caveats(references: Mapping[str, Reference]) -> list[str]:
    caveats = [reference.caveat for reference in references.values() if reference.caveat]
    return [f"the reference front is not the exact one: {caveat}" for caveat in caveats]


def _interruption(request: Request, finished_count: int, task_count: int) -> list[str]:
    if finished_count == task_count:
        return []
    warning = f"interrupted after {finished_count} of {task_count} runs"
    if request.runs_file:
        warning += f"; {mention('resume', True)} continues them"
    return [warning]


def _failures(runs: list[Run]) -> list[str]:
    failures = [f"run {run.run} of {run.algorithm} on {run.problem} failed: {run.error}" for run in runs if run.error]
    if len(failures) > MOST_ERRORS_NAMED:
        return [*failures[:MOST_ERRORS_NAMED], f"{len(failures)} runs failed in all"]
    return failures


def _command(request: Request) -> str:
    options = request.options
    given = {
        **request.problems.question,
        "algorithms": ",".join(request.algorithms),
        "runs": options.runs,
        "evaluations": options.evaluations,
        "seed": options.seed,
        "gap": options.gap,
        "time_limit": options.time_limit,
    }
    return command_line(f"compare {options.study}", request.problems.origin, given)
