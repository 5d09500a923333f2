"""The problems that the algorithms are run on: one study's case, test functions, or fronts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from metaheuristics.fronts.archive import DEFAULT_POINTS
from metaheuristics.fronts.known import KNOWN_FRONTS
from metaheuristics.functions.function import Function
from metaheuristics.functions.suites import find_functions
from metaheuristics.parameters import ParameterError
from networks.any_network import AnyNetwork
from networks.errors import Fault, InputError
from networks.fleet.model import Fleet
from planner.framework.checks import InputChecks
from planner.framework.clock import Clock
from planner.framework.common_options import DEFAULT_GAP, THERMAL_GAP
from planner.framework.options import asked, not_at_default
from planner.framework.outputs import check_outputs
from planner.framework.results import Optimised
from planner.optimisation.contests import Subject
from planner.optimisation.functions import check_function
from planner.optimisation.settings import SolveSettings
from planner.studies.commit import api as commitment
from planner.studies.commit.options import CommitQuestion
from planner.studies.compare.fronts import SHORTFALL, FrontSubject
from planner.studies.compare.options import CompareOptions, CompareQuestion, FunctionsQuestion
from planner.studies.compare.reference import Reference
from planner.studies.compare.subjects import FunctionSubject
from planner.studies.dispatch import api as dispatch
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.pareto.api import AUTO_SECONDS, find_front, trade_off_for
from planner.studies.place import api as placement
from planner.studies.place.options import PlaceQuestion
from planner.studies.reconfigure import api as reconfiguration
from planner.studies.reconfigure.options import ReconfigureQuestion

FUNCTION_TOLERANCE = 1e-8
# As many as a run may keep, so that both are measured alike.
REFERENCE_POINTS = DEFAULT_POINTS


@dataclass(frozen=True, kw_only=True)
class ProblemSet:
    """`find_references` gives the best known answers, which may take a solve. `question` holds the options given."""

    name: str
    origin: str | None
    question: Mapping[str, Any]
    subjects: list[Subject]
    find_references: Callable[[Clock], dict[str, Reference]]
    files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    source: str | None = None

    def measured_against(self, references: Mapping[str, Reference]) -> list[Subject]:
        """The subjects, ready to run. A run on a study's front needs the reference front."""
        subjects = []
        for subject in self.subjects:
            ready = subject
            if isinstance(subject, FrontSubject) and subject.trade_off:
                ready = replace(subject, reference=np.array(references[subject.name].front))
            subjects.append(ready)
        return subjects


def prepare_problems(options: CompareOptions, checks: InputChecks, *, fronts: bool) -> ProblemSet:
    """Raises InputError with every fault, those already in `checks` among them."""
    given = not_at_default(options, CompareQuestion)
    if options.study == "functions" and fronts:
        return _test_fronts(options, given, checks)
    if options.study == "functions":
        return _test_functions(options, given, checks)
    if fronts and options.study == "reconfigure":
        checks.fault("a reconfiguration has one objective and no front, so compare algorithms for single objectives")
        checks.raise_faults()
    if fronts:
        return _front_of_study(options, given, checks)
    return _optimum_of_study(options, given, checks)


def _of_case(
    case: AnyNetwork | Fleet,
    question: Mapping[str, Any],
    subject: Subject,
    find_reference: Callable[[Clock], Reference],
) -> ProblemSet:
    return ProblemSet(
        name=case.name,
        origin=case.origin,
        question=question,
        subjects=[subject],
        find_references=lambda clock: {subject.name: find_reference(clock)},
        files=case.files,
        warnings=case.warnings,
        source=case.source,
    )


class _PreparedStudy(NamedTuple):
    """`solve` is the study's public function, and `question` the dataclass of what it is asked."""

    case: AnyNetwork | Fleet
    question: Any
    subject: Subject
    solve: Callable[..., Optimised]


def _placement(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> _PreparedStudy:
    study = placement.prepare(options.case, asked(PlaceQuestion, given, checks), checks, options)
    return _PreparedStudy(study.network, study.question, placement.PlacementSubject(study.request), placement.place)


def _reconfiguration(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> _PreparedStudy:
    study = reconfiguration.prepare(options.case, asked(ReconfigureQuestion, given, checks), checks, options)
    subject = reconfiguration.ReconfigurationSubject(study.placement.request, study.question)
    return _PreparedStudy(study.network, study.question, subject, reconfiguration.reconfigure)


def _dispatch(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> _PreparedStudy:
    question = asked(DispatchQuestion, given, checks)
    problem = dispatch.prepare(options.case, question, checks, options)
    subject = dispatch.DispatchSubject(problem.fleet.name, problem)
    return _PreparedStudy(problem.fleet, question, subject, dispatch.dispatch)


def _commitment(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> _PreparedStudy:
    question = asked(CommitQuestion, given, checks)
    problem = commitment.prepare(options.case, question, checks, options)
    subject = commitment.CommitmentSubject(problem.fleet.name, problem)
    return _PreparedStudy(problem.fleet, question, subject, commitment.commit)


PREPARE_STUDY = {"place": _placement, "reconfigure": _reconfiguration, "dispatch": _dispatch, "commit": _commitment}


def _optimum_of_study(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> ProblemSet:
    """The reference is the study's own answer by the method auto."""
    study = PREPARE_STUDY[options.study](options, given, checks)
    gap = DEFAULT_GAP if options.gap is None else options.gap

    def find_reference(_: Clock) -> Reference:
        question = vars(study.question)
        solved = study.solve(options.case, **question, gap=min(gap, THERMAL_GAP), time_limit=options.time_limit)
        return Reference(solved.objective, solved.bound, tolerance=gap * abs(solved.objective or 0.0))

    return _of_case(study.case, not_at_default(study.question), study.subject, find_reference)


def _no_shortfall(options: CompareOptions) -> Reference:
    tolerance = SHORTFALL if options.gap is None else options.gap
    return Reference(objective=0.0, bound=None, tolerance=tolerance)


def _front_of_study(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> ProblemSet:
    """The reference is the front of the method auto."""
    question = {name: value for name, value in given.items() if name != "objectives"}
    trade_off = trade_off_for(options.study, options.case, options.objectives, question, checks, options)
    case = trade_off.case

    def find_reference(clock: Clock) -> Reference:
        limited = clock.afresh(options.time_limit or AUTO_SECONDS)
        front = find_front(trade_off, REFERENCE_POINTS, SolveSettings(), None, limited)
        if not front.points and not clock.interrupted:
            cause = "no plan that meets the limits was found, so there is no front to compare with"
            raise InputError(Fault(cause, case.name))
        caveat = trade_off.no_exact
        if limited.expired or front.unsolved:
            caveat = f"{caveat}, and the time limit was reached" if caveat else "the time limit was reached"
        return _no_shortfall(options)._replace(front=front.values.tolist(), caveat=caveat)

    return _of_case(case, trade_off.question, FrontSubject(case.name, trade_off), find_reference)


def known_front_names(case: object) -> list[str]:
    """Empty unless the case names test problems for fronts, and nothing else."""
    if not isinstance(case, str):
        return []
    names = [name.strip() for name in case.lower().split(",")]
    if names == ["fronts"]:
        return list(KNOWN_FRONTS)
    if set(names) <= set(KNOWN_FRONTS):
        return list(dict.fromkeys(names))
    return []


def _test_fronts(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> ProblemSet:
    """Each test problem brings its known front."""
    names = known_front_names(options.case)
    if not names or given:
        checks.fault(f"the test problems for fronts are {', '.join(KNOWN_FRONTS)}, or all as 'fronts', with no options")
    check_outputs(options, checks, ())
    checks.raise_faults()
    return ProblemSet(
        name=str(options.case),
        origin=str(options.case),
        question={},
        subjects=[FrontSubject(name) for name in names],
        find_references=lambda _: dict.fromkeys(names, _no_shortfall(options)),
    )


def _test_functions(options: CompareOptions, given: Mapping[str, Any], checks: InputChecks) -> ProblemSet:
    question = asked(FunctionsQuestion, given, checks)
    check_outputs(options, checks, ())
    functions = _checked_functions(options.case, question, checks)
    tolerance = FUNCTION_TOLERANCE if options.gap is None else options.gap
    references = {function.name: Reference(function.optimum, function.optimum, tolerance) for function in functions}
    origin = options.case if isinstance(options.case, str) else None
    return ProblemSet(
        name=origin or ", ".join(references),
        origin=origin,
        question=not_at_default(question),
        subjects=[FunctionSubject(function) for function in functions],
        find_references=lambda _: references,
    )


def _checked_functions(case: Any, question: FunctionsQuestion, checks: InputChecks) -> list[Function]:
    functions: list[Function] = []
    if isinstance(case, str):
        # The dimension may be one of the faults, and the names should still be checked.
        dimension = None if checks.faults else question.dimension
        try:
            functions = find_functions(case, dimension, shifted=question.shifted)
        except ParameterError as error:
            checks.fault(str(error))
    elif isinstance(case, Iterable):
        functions = list(case)
    else:
        functions = [case]
    for function in functions:
        check_function(function, checks)
    checks.raise_faults()

    names = {function.name for function in functions}
    if not functions or len(names) < len(functions):
        checks.fault("give at least one function, and a different name to each")
    checks.raise_faults()
    return functions
