"""The weighing study, from a case to the weights that DEA prefers and their plan."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from metaheuristics.search import Algorithm
from planner.answers import Answer
from planner.effort import DEFAULT_GAP, Effort
from planner.options import Options, asked
from planner.outputs import Outputs
from planner.placement.mixing import Scales
from planner.placement.problem import Plan
from planner.placement.request import Request, prepare
from planner.placement.result import place_result
from planner.placement.verdict import foregone_verdict, judge
from planner.provenance import study_command
from planner.results import PathLike
from planner.watch import watching
from planner.weighting import candidates as procedure
from planner.weighting.envelopment import too_few_units
from planner.weighting.result import WeighResult, choice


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
    effort = Effort(method=method, evaluations=evaluations, seed=seed, time_limit=time_limit, gap=gap, polish=polish)
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    effort.check(options)
    options.number("jobs", jobs, 1, whole=True)
    if request.weights is not None or request.objective != Request.objective:
        options.fault("weigh chooses the weights itself; to set them, use place", "--weights")
    if method == "milp":
        options.fault("the Pyomo model does not cover voltage stability; use auto", "--method")
    with watching(None, progress=progress) as clock:
        study = prepare(case, request, options, outputs)
        scales, sets = Scales.of(study.problem, study.goals), procedure.weight_sets()
        goals = [scales.mix(weights, request.normalise) for weights in (procedure.EQUAL_WEIGHTS, *sets)]
        verdict, watch = foregone_verdict(study.problem), clock.afresh(time_limit)
        found = [] if verdict else procedure.best_plans(study.problem, goals, effort, jobs, watch)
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
        verdict = verdict or judge(study.problem, answer, effort, watch)
    answer = replace(answer, evaluations=sum(own.evaluations for own in found))
    placed = place_result(study, effort, answer, verdict, clock.elapsed, None)
    warnings = [*placed.warnings, *too_few_units(len(candidates), 3, 1, "distinct plans") * (len(candidates) > 1)]
    if (missing := len(sets) - sum(len(candidate.sets) for candidate in candidates)) > 0 and verdict.checked:
        warnings.append(f"{missing} of the {len(sets)} sets of weights were not solved, or had no feasible plan")
    if any(candidate.values[2] < 0 for candidate in candidates):
        warnings.append("some plans export, and DEA counts their purchase as zero; --max-penetration prevents that")
    own = choice(study, candidates, equal, weights)
    own["command"] = study_command("weigh", study.network.origin, study.request, effort)
    own["warnings"] = tuple(warnings)
    return outputs.deliver(WeighResult(**{field.name: getattr(placed, field.name) for field in fields(placed)} | own))
