"""A user's question about a comparison, checked and turned into problems and algorithms."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from metaheuristics.algorithm import Algorithm
from metaheuristics.catalogue import FRONT_ALGORITHMS
from networks.arguments import argument, mention
from planner.framework.checks import InputChecks
from planner.framework.outputs import check_destination, output_paths
from planner.optimisation.algorithms import algorithm_identity, algorithm_label, find_algorithm
from planner.studies.compare.options import STUDIES, Algorithms, CompareOptions
from planner.studies.compare.problem_set import ProblemSet, known_front_names, prepare_problems

DEFAULT_ALGORITHMS = ("eo", "sba", "epps", "lshade-spacma", "cma-es", "de", "gwo")


@dataclass(frozen=True, kw_only=True, eq=False)
class Request:
    """A question that has passed its checks. `algorithms` are by label. Without a `runs_file`, no run is saved."""

    options: CompareOptions
    problems: ProblemSet
    algorithms: dict[str, Algorithm]
    is_about_fronts: bool
    runs_file: Path | None

    def identity(self) -> dict[str, Any]:
        """What saved runs must match to be resumed. The keys are those of the file, and name what differs."""
        options = self.options
        return {
            "study": options.study,
            "the case or its options": _fingerprint([subject.identity() for subject in self.problems.subjects]),
            "algorithms": {label: algorithm_identity(algorithm) for label, algorithm in self.algorithms.items()},
            "runs": int(options.runs),
            "evaluations": int(options.evaluations),
            "seed": int(options.seed),
            "gap": options.gap,
        }


def _fingerprint(identity: object) -> str:
    text = json.dumps(identity, sort_keys=True, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()


def checked_request(options: CompareOptions) -> Request:
    """Raises InputError with every fault."""
    checks = InputChecks.of(options)
    if options.study not in STUDIES:
        checks.raise_faults()
    if options.jobs is not None and options.scheduler is not None:
        checks.fault(f"the cluster's workers do the runs, so leave out {mention('jobs')}", argument("scheduler"))
    entries = _entries(options.algorithms)
    fronts = _is_about_fronts(options, entries or [])
    if entries is None:
        usual = FRONT_ALGORITHMS if fronts else DEFAULT_ALGORITHMS
        entries = [_Entry(name, name) for name in usual]
    algorithms = _find_algorithms(entries, checks, fronts=fronts)
    problems = prepare_problems(options, checks, fronts=fronts)
    runs_file = _runs_file(options)
    if runs_file:
        check_destination(runs_file, "runs_file", problems.files, checks)
    elif options.resume:
        checks.fault("name the file of saved runs, or the report that they were saved beside", argument("resume"))
    checks.raise_faults()
    return Request(
        options=options, problems=problems, algorithms=algorithms, is_about_fronts=fronts, runs_file=runs_file
    )


class _Entry(NamedTuple):
    """An algorithm as the user gave it: a text such as eo:population=50, or an object."""

    label: str
    algorithm: str | Algorithm


def _entries(given: Algorithms) -> list[_Entry] | None:
    if given is None:
        return None
    if isinstance(given, Mapping):
        return [_Entry(label, algorithm) for label, algorithm in given.items()]
    listed = given.split(",") if isinstance(given, str) else given
    return [_Entry(algorithm_label(algorithm), algorithm) for algorithm in listed]


def _is_about_fronts(options: CompareOptions, entries: list[_Entry]) -> bool:
    if options.objectives is not None or options.output_range is not None:
        return True
    if known_front_names(options.case):
        return True
    texts = [entry.algorithm for entry in entries if isinstance(entry.algorithm, str)]
    names = {text.partition(":")[0].strip() for text in texts} - {"random"}
    return bool(names) and names <= set(FRONT_ALGORITHMS)


def _find_algorithms(entries: list[_Entry], checks: InputChecks, *, fronts: bool) -> dict[str, Algorithm]:
    """By label, with `random` added as the floor."""
    found: dict[str, Algorithm] = {}
    for entry in entries:
        if entry.label in found:
            checks.fault(f"'{entry.label}' is given twice", argument("algorithms"))
        algorithm = find_algorithm("algorithms", entry.algorithm, checks, fronts=fronts)
        if algorithm:
            found[entry.label] = algorithm
    floor = find_algorithm("algorithms", "random", checks)
    if floor is not None:
        found.setdefault("random", floor)
    return found


def _runs_file(options: CompareOptions) -> Path | None:
    named = options.runs_file if isinstance(options.resume, bool) else options.resume
    if named is not None:
        return Path(named).expanduser()
    reports = output_paths(options)
    return reports[0].with_suffix(".runs.jsonl") if reports else None
