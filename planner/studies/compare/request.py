"""A user's question about a comparison, checked and turned into subjects and algorithms."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import planner
from metaheuristics.algorithm import Algorithm
from metaheuristics.catalogue import FRONT_ALGORITHMS
from metaheuristics.fronts.archive import DEFAULT_POINTS
from metaheuristics.fronts.known import KNOWN_FRONTS
from metaheuristics.functions.function import Function
from metaheuristics.functions.suites import find_functions
from metaheuristics.parameters import ParameterError
from networks.arguments import argument
from networks.errors import Fault, InputError
from networks.fleet.model import Fleet
from networks.reading import Network
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import DEFAULT_GAP, THERMAL_GAP, Outputs
from planner.framework.options import asked, not_at_default
from planner.framework.outputs import check_outputs
from planner.optimisation.algorithms import algorithm_label, find_algorithm
from planner.optimisation.contests import Subject
from planner.optimisation.settings import SolveSettings
from planner.studies.commit import api as commitment
from planner.studies.commit.options import CommitQuestion
from planner.studies.compare import study_subjects
from planner.studies.compare.fronts import SHORTFALL, FrontSubject
from planner.studies.compare.options import FunctionsQuestion
from planner.studies.compare.statistics import Reference
from planner.studies.compare.subjects import FunctionSubject
from planner.studies.dispatch import api as dispatch
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.pareto.methods import AUTO_SECONDS, find_front, trade_off_for
from planner.studies.place import request as placement
from planner.studies.place.options import PlaceQuestion

STUDIES = ("place", "dispatch", "commit", "functions")
DEFAULT_ALGORITHMS = ("eo", "sba", "epps", "lshade-spacma", "cma-es", "de", "gwo")
FUNCTION_TOLERANCE = 1e-8
# As many as a run may keep, so that both are measured alike.
REFERENCE_POINTS = DEFAULT_POINTS


@dataclass(frozen=True)
class Ground:
    """`references` finds the best known answers, which may take a solve. `question` holds the options given."""

    name: str
    origin: str | None
    question: Mapping[str, Any]
    subjects: list[Subject]
    references: Callable[[Clock], dict[str, Reference]]
    files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    source: str | None = None

    @classmethod
    def of(
        cls, case: Network | Fleet, question: Mapping[str, Any], subject: Subject, find: Callable[[Clock], Reference]
    ) -> "Ground":
        def references(clock: Clock) -> dict[str, Reference]:
            return {subject.name: find(clock)}

        return cls(case.name, case.origin, question, [subject], references, case.files, case.warnings, case.source)

    def measured_against(self, references: Mapping[str, Reference]) -> list[Subject]:
        return [
            replace(own, reference=np.array(references[own.name].front))
            if isinstance(own, FrontSubject) and own.trade_off
            else own
            for own in self.subjects
        ]


def is_about_fronts(case: object, question: Mapping[str, Any], algorithms: Any) -> bool:
    listed = algorithms.split(",") if isinstance(algorithms, str) else algorithms or ()
    specs = listed.values() if isinstance(listed, Mapping) else listed
    named = {spec.partition(":")[0].strip() for spec in specs if isinstance(spec, str)} - {"random"}
    is_asked = any(question.get(key) is not None for key in ("objectives", "output_range"))
    return is_asked or bool(_known_fronts(case)) or bool(named and named <= set(FRONT_ALGORITHMS))


def _known_fronts(case: object) -> list[str]:
    names = [name.strip() for name in case.lower().split(",")] if isinstance(case, str) else []
    names = list(KNOWN_FRONTS) if names == ["fronts"] else list(dict.fromkeys(names))
    return names if set(names) <= set(KNOWN_FRONTS) else []


def named_algorithms(
    given: Iterable[Any] | Mapping[str, Any] | str | None, checks: InputChecks, *, fronts: bool
) -> dict[str, Algorithm]:
    """By label, with `random` added as the floor."""
    usual = list(FRONT_ALGORITHMS) if fronts else DEFAULT_ALGORITHMS
    listed = usual if given is None else given.split(",") if isinstance(given, str) else given
    pairs = list(listed.items()) if isinstance(listed, Mapping) else [(algorithm_label(item), item) for item in listed]
    found: dict[str, Algorithm] = {}
    for label, item in pairs:
        if label in found:
            checks.fault(f"'{label}' is given twice", argument("algorithms"))
        if algorithm := find_algorithm("algorithms", item, checks, fronts=fronts):
            found[label] = algorithm
    floor = find_algorithm("algorithms", "random", checks)
    return found if "random" in found or floor is None else found | {"random": floor}


def prepare(
    study: str,
    case: Any,
    question: Mapping[str, Any],
    gap: float | None,
    time_limit: float | None,
    checks: InputChecks,
    outputs: Outputs,
) -> Ground:
    """Raises InputError with every fault, those already in `options` among them."""
    if study == "functions":
        return _functions(case, asked(FunctionsQuestion, question, checks), gap, checks, outputs)
    request: Any
    source: Network | Fleet
    subject: Subject
    if study == "place":
        placed = placement.prepare(case, asked(PlaceQuestion, question, checks), checks, outputs)
        request, source = placed.question, placed.network
        subject = study_subjects.PlacementSubject(source.name, placed.network.graph, request)
    elif study == "dispatch":
        dispatched = dispatch.prepare(case, request := asked(DispatchQuestion, question, checks), checks, outputs)
        source, subject = dispatched.fleet, dispatch.DispatchSubject(dispatched.fleet.name, dispatched)
    else:
        committed = commitment.prepare(case, request := asked(CommitQuestion, question, checks), checks, outputs)
        source, subject = committed.fleet, commitment.CommitmentSubject(committed.fleet.name, committed)
    share = DEFAULT_GAP if gap is None else gap

    def reference(_: Clock) -> Reference:
        solved = getattr(planner, study)(case, **vars(request), gap=min(share, THERMAL_GAP), time_limit=time_limit)
        return Reference(solved.objective, solved.bound, share * abs(solved.objective or 0.0))

    return Ground.of(source, not_at_default(request), subject, reference)


def prepare_fronts(
    study: str,
    case: Any,
    question: Mapping[str, Any],
    gap: float | None,
    time_limit: float | None,
    checks: InputChecks,
    outputs: Outputs,
) -> Ground:
    """The reference is a test problem's known front, or else that of the method auto."""
    reference = Reference(0.0, None, SHORTFALL if gap is None else gap)
    if study == "functions":
        if not (names := _known_fronts(case)) or question:
            checks.fault(
                f"the test problems for fronts are {', '.join(KNOWN_FRONTS)}, or all as 'fronts', with no options"
            )
        check_outputs(outputs, checks, ())
        checks.raise_faults()
        return Ground(case, case, {}, list(map(FrontSubject, names)), lambda _: dict.fromkeys(names, reference))
    trade_off = trade_off_for(study, case, **{"objectives": None, **question}, checks=checks, outputs=outputs)

    def with_front(clock: Clock) -> Reference:
        front = find_front(trade_off, REFERENCE_POINTS, SolveSettings(), None, clock.afresh(time_limit or AUTO_SECONDS))
        if not front.points and not clock.interrupted:
            cause = "no plan that meets the limits was found, so there is no front to compare with"
            raise InputError(Fault(cause, trade_off.case.name))
        cause = trade_off.no_exact or ("the time limit was reached" if front.unsolved else "")
        return reference._replace(front=front.values.tolist(), caveat=cause)

    return Ground.of(trade_off.case, trade_off.question, FrontSubject(trade_off.case.name, trade_off), with_front)


def _functions(
    case: Any, request: FunctionsQuestion, gap: float | None, checks: InputChecks, outputs: Outputs
) -> Ground:
    dimension = request.dimension
    check_outputs(outputs, checks, ())
    functions = []
    try:
        if isinstance(case, str):
            functions = find_functions(case, None if checks.faults else dimension, shifted=request.shifted)
        else:
            functions = list(case) if isinstance(case, Iterable) else [case]
    except ParameterError as error:
        checks.fault(str(error))
    for function in functions:
        check_function(function, checks)
    checks.raise_faults()
    if len({function.name for function in functions}) != len(functions) or not functions:
        checks.fault("give at least one function, and a different name to each")
    checks.raise_faults()
    references = {
        f.name: Reference(f.optimum, f.optimum, FUNCTION_TOLERANCE if gap is None else gap) for f in functions
    }
    origin = case if isinstance(case, str) else None
    listed: list[Subject] = [FunctionSubject(function) for function in functions]
    return Ground(origin or ", ".join(references), origin, not_at_default(request), listed, lambda _: references)


def check_function(function: object, checks: InputChecks) -> None:
    if not isinstance(function, Function):
        checks.fault(f"expected a suite's name or a planner.Function, not {type(function).__name__}")
        return
    lower, upper = np.array(function.lower, dtype=float), np.array(function.upper, dtype=float)
    if (
        lower.ndim != 1
        or lower.shape != upper.shape
        or not lower.size
        or not np.all(np.isfinite(upper - lower) & (lower <= upper))
    ):
        checks.fault("lower and upper must be finite, of one length, and in that order", function.name)
