"""The weighing study, from a case to the weights that DEA prefers and their plan."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from metaheuristics.search import Algorithm
from planner.framework.checks import InputChecks, asked
from planner.framework.clock import timed
from planner.framework.outputs import Outputs
from planner.framework.provenance import study_command
from planner.framework.results import PathLike
from planner.optimisation.answers import Answer
from planner.optimisation.settings import DEFAULT_GAP, SolveSettings
from planner.studies.dea.envelopment import too_few_units
from planner.studies.place.methods.mixing import Scales
from planner.studies.place.problem.definition import Plan
from planner.studies.place.request import Request, prepare
from planner.studies.place.result import place_result
from planner.studies.place.verdict import foregone_verdict, judge
from planner.studies.weigh import candidates as procedure
from planner.studies.weigh.result import WeighResult, choice


def weigh(
    case: object,
    *,
    method: str | Algorithm = "auto",
    evaluations: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    polish: bool = False,
    jobs: int | None = None,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
    progress: bool = False,
    **question: Any,
) -> WeighResult:
    """Choose the weights of the four objectives by super-efficiency DEA, and give their plan.

    `question` holds the arguments of `place` from `units` to `lifetime_years`, without `objective` and `weights`.
    `evaluations` is for each set of weights, and `time_limit` for them all.
    """
    request = asked(Request, question)
    settings = SolveSettings(
        method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, polish=polish
    )
    checks, outputs = InputChecks(), Outputs(output=output, plots=plots, plot_format=plot_format)
    settings.check(checks)
    checks.number("jobs", jobs, 1, whole=True)
    if request.weights is not None or request.objective != Request.objective:
        checks.fault("weigh chooses the weights itself; to set them, use place", "--weights")
    if method == "milp":
        checks.fault("the Pyomo model does not cover voltage stability; use auto", "--method")
    with timed(None, progress=progress) as whole_run:
        study = prepare(case, request, checks, outputs)
        scales, sets = Scales.of(study.problem, study.goals), procedure.weight_sets()
        goals = [scales.mix(weights, request.normalise) for weights in (procedure.EQUAL_WEIGHTS, *sets)]
        verdict, clock = foregone_verdict(study.problem), whole_run.afresh(time_limit)
        found = [] if verdict else procedure.best_plans(study.problem, goals, settings, jobs, clock)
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
    own["command"] = study_command("weigh", study.network.origin, study.request, settings)
    own["warnings"] = tuple(warnings)
    return outputs.deliver(WeighResult(**{field.name: getattr(placed, field.name) for field in fields(placed)} | own))
