"""The placement study, from a case to a checked result."""

from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.operation.plans import Plan
from planner.operation.scripts import with_script_named, with_script_written
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.first_run import compile_on_two_cores
from planner.studies.place.follow_up import FollowUp
from planner.studies.place.methods.solving import solve
from planner.studies.place.options import PlaceOptions, PlaceQuestion
from planner.studies.place.request import build_study, checked_request
from planner.studies.place.result import PlaceResult, place_result
from planner.studies.place.verdict import foregone_verdict, judge

# As a share of the time limit.
MOST_KEPT_BACK = 0.5


@takes(PlaceOptions)
def place(options: PlaceOptions) -> PlaceResult:
    """Find the sites and sizes of at most `units` new units that give the least loss, or another objective.

    Raises InputError for a bad case or option, and ConvergenceError if the network has no power flow as it stands.
    Limits that cannot be met are not an error: see the result's `status`.
    """
    options = with_script_named(options)
    checks = InputChecks.of(options)
    settings = part_of(options, SolveSettings)
    settings.check(checks)
    model_files = []
    with timed(None, progress=options.progress) as whole_run:
        request = checked_request(options.case, part_of(options, PlaceQuestion), checks, options)
        compile_on_two_cores(request, settings, options)
        building = whole_run.afresh(None)
        study = build_study(request)
        # The result sets the snapshot plan against a profile, which takes about as long as its base case did.
        snapshot_plan_s = 0.0 if study.problem.is_snapshot else building.elapsed
        clock = whole_run.afresh(settings.seconds())
        study = study.as_asked(clock)
        if options.write_model is not None:
            with clock.paused():
                from planner.studies.place.public_model import PlacementModel  # Pyomo is slow to import

                model_files.append(PlacementModel(study).write(options.write_model))
        answer = Answer[Plan]()
        verdict = foregone_verdict(study.problem)
        if verdict is None:
            solving = clock.keeping_back(snapshot_plan_s, at_most_share=MOST_KEPT_BACK)
            answer = solve(study.problem, settings, solving)
            verdict = judge(study.problem, answer, settings, solving)
    follow_up = None
    if verdict.checked:
        follow_up = FollowUp.of(study, settings, answer, verdict, progress=options.progress, at_once=clock.interrupted)
    result = deliver(place_result(study, settings, answer, verdict, clock.elapsed, follow_up), options, model_files)
    return with_script_written(result, options, study.request.case, verdict.checked.plan if verdict.checked else None)
