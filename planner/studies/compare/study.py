"""The comparison study, from a case to a verdict."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path

from networks.arguments import argument
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.common_options import PathLike
from planner.framework.delivery import deliver
from planner.framework.options import not_at_default, takes
from planner.framework.outputs import check_destination
from planner.framework.provenance import command_line
from planner.optimisation.algorithms import algorithm_identity
from planner.studies.compare import store
from planner.studies.compare.analysis import analyse
from planner.studies.compare.executors import execute
from planner.studies.compare.options import CompareOptions, CompareQuestion
from planner.studies.compare.request import STUDIES, is_about_fronts, named_algorithms, prepare, prepare_fronts
from planner.studies.compare.result import CompareResult
from planner.studies.compare.runs import Run, Task
from planner.studies.compare.statistics import Reference
from planner.studies.compare.subjects import fingerprint

MOST_ERRORS_NAMED = 5


@takes(CompareOptions)
def compare(options: CompareOptions) -> CompareResult:
    """Run each algorithm `runs` times at the same budget, and test the differences.

    Of the arguments that state the question, give only those of the chosen `study`. Runs are
    saved in `runs_file`, or else beside `output`. `resume` continues them, and may itself name the file.
    With `objectives`, as in `pareto`, or with algorithms for fronts, it compares fronts.
    """
    checks = InputChecks.of(options)
    if options.study not in STUDIES:
        checks.raise_faults()
    study, case, algorithms, outputs = options.study, options.case, options.algorithms, options
    runs, evaluations, seed, gap, time_limit = (
        options.runs,
        options.evaluations,
        options.seed,
        options.gap,
        options.time_limit,
    )
    jobs, scheduler, runs_file, resume, output = (
        options.jobs,
        options.scheduler,
        options.runs_file,
        options.resume,
        options.output,
    )
    question = not_at_default(options, CompareQuestion)
    if jobs is not None and scheduler is not None:
        checks.fault("the cluster's workers do the runs, so leave out --jobs", argument("scheduler"))
    algorithms = algorithms if isinstance(algorithms, str | Mapping | None) else list(algorithms)
    fronts = is_about_fronts(case, question, algorithms)
    rivals = named_algorithms(algorithms, checks, fronts=fronts)
    ground = (prepare_fronts if fronts else prepare)(study, case, question, gap, time_limit, checks, outputs)
    path = _runs_path(runs_file if isinstance(resume, bool) else resume, output)
    if path:
        check_destination(path, "runs_file", ground.files, checks)
    elif resume:
        checks.fault("name the file of saved runs, or the report that they were saved beside", argument("resume"))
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
    with timed(None, progress=options.progress) as clock:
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
        input_files=ground.files,
        case_source=ground.source,
    )
    return deliver(result, options, [path] if path else [])


def _runs_path(given: PathLike | None, output: PathLike | None) -> Path | None:
    if given is not None:
        return Path(given).expanduser()
    return None if output is None else Path(output).expanduser().with_suffix(".runs.jsonl")
