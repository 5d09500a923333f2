"""The weighing study, from a case to the weights that DEA prefers and their plan."""

from dataclasses import fields, replace

import numpy as np

from networks.arguments import argument
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.dea.envelopment import too_few_units
from planner.studies.place.methods.mixing import Scales
from planner.studies.place.options import PlaceQuestion
from planner.studies.place.request import prepare
from planner.studies.place.result import place_result
from planner.studies.place.verdict import foregone_verdict, judge
from planner.studies.weigh import candidates as procedure
from planner.studies.weigh.options import WeighOptions
from planner.studies.weigh.result import WeighResult, choice


@takes(WeighOptions)
def weigh(options: WeighOptions) -> WeighResult:
    """Choose the weights of the four objectives by super-efficiency DEA, and give their plan."""
    checks = InputChecks.of(options)
    request = part_of(options, PlaceQuestion)
    settings = part_of(options, SolveSettings)
    settings.check(checks)
    if request.weights is not None or request.objective != PlaceQuestion.objective:
        checks.fault("weigh chooses the weights itself; to set them, use place", argument("weights"))
    if settings.method == "milp":
        checks.fault("the Pyomo model does not cover voltage stability; use auto", argument("method"))
    with timed(None, progress=options.progress) as whole_run:
        study = prepare(options.case, request, checks, options)
        scales, sets = Scales.of(study.problem, study.objectives), procedure.weight_sets()
        objectives = [scales.mix(weights, request.normalise) for weights in (procedure.EQUAL_WEIGHTS, *sets)]
        verdict, clock = foregone_verdict(study.problem), whole_run.afresh(settings.time_limit)
        found = [] if verdict else procedure.best_plans(study.problem, objectives, settings, options.jobs, clock)
        answer, *answers = found or [Answer[Plan]()]
        candidates = procedure.merged(study, sets, answers)
        equal, weights = procedure.candidate_for(study, answer.plan, candidates), procedure.EQUAL_WEIGHTS
        if candidates:
            procedure.score(candidates)
            if equal and equal not in candidates:
                procedure.score([*candidates, equal], len(candidates))
            winner = max(candidates, key=lambda candidate: -np.inf if candidate.score is None else candidate.score)
            weights = winner.weights
            answer = replace(answers[int((sets == weights).all(axis=1).argmax())], plan=winner.checked.plan)
        study = study.weighted(weights, scales)
        verdict = verdict or judge(study.problem, answer, settings, clock)
    answer = replace(answer, evaluations=sum(own.evaluations for own in found))
    placed = place_result(study, settings, answer, verdict, whole_run.elapsed, None)
    warnings = [*placed.warnings, *too_few_units(len(candidates), 3, 1, "distinct plans") * (len(candidates) > 1)]
    if (missing := len(sets) - sum(len(candidate.sets) for candidate in candidates)) > 0 and verdict.checked:
        warnings.append(f"{missing} of the {len(sets)} sets of weights were not solved, or had no feasible plan")
    if any(candidate.values[2] < 0 for candidate in candidates):
        warnings.append("some plans export, and DEA counts their purchase as zero; --max-penetration prevents that")
    own = choice(study, candidates, equal, weights)
    own["command"] = study_command("weigh", study.network.origin, study.question, settings)
    own["warnings"] = tuple(warnings)
    return deliver(WeighResult(**{field.name: getattr(placed, field.name) for field in fields(placed)} | own), options)
