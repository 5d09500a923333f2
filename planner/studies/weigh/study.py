"""The weighing study, from a case to the weights that DEA prefers and their plan."""

from dataclasses import replace
from typing import NamedTuple

from networks.arguments import argument, mention
from networks.arrays import Floats
from planner.framework.checks import InputChecks
from planner.framework.clock import timed
from planner.framework.delivery import deliver
from planner.framework.options import part_of, takes
from planner.operation.plans import Plan
from planner.optimisation.answers import Answer, why_stopped
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.dea.api import too_few_units
from planner.studies.place import api as placement
from planner.studies.place.options import PlaceQuestion
from planner.studies.weigh.candidates import COSTS, Candidate, Ranking, equal_weights, rank_plans, weight_sets
from planner.studies.weigh.choice import choice
from planner.studies.weigh.options import WeighOptions
from planner.studies.weigh.result import WeighResult

# The scales leave more of the time here than in `place`, since many searches follow them.
SCALES_SHARE = 0.5
# Kept back for comparing and scoring the plans: this share of the time, and at most so many seconds.
RANKING_SHARE = 0.15
RANKING_SECONDS = 3.0


@takes(WeighOptions)
def weigh(options: WeighOptions) -> WeighResult:
    """Choose the weights of the four objectives by super-efficiency DEA, and give their plan."""
    checks = InputChecks.of(options)
    settings = SolveSettings.checked(options, checks)
    _check_combinations(options, checks)
    with timed(None, progress=options.progress) as whole_run:
        study = placement.prepare(options.case, part_of(options, PlaceQuestion), checks, options)
        clock = whole_run.afresh(settings.time_limit)
        scales = placement.Scales.of(study.problem, study.objectives, clock.share(SCALES_SHARE))
        with_stability = not study.problem.model.no_stability_index
        sets = weight_sets(with_stability=with_stability)
        equal = equal_weights(with_stability=with_stability)
        verdict = placement.foregone_verdict(study.problem)
        search_clock = clock.keeping_back(RANKING_SECONDS, at_most_share=RANKING_SHARE)
        answers = []
        if verdict is None:
            mixes = [scales.mix(weights, options.normalise) for weights in (equal, *sets)]
            answers = placement.best_plans(study.problem, mixes, settings, options.jobs, search_clock)
        stopped = why_stopped(search_clock)
        chosen = _choose(study, equal, sets, answers)
        study = study.weighted(chosen.weights, scales)
        if verdict is None:
            verdict = placement.judge(study.problem, chosen.answer, settings, search_clock)

    answer = replace(chosen.answer, evaluations=sum(answer.evaluations for answer in answers))
    placed = placement.place_result(study, settings, answer, verdict, whole_run.elapsed, None)
    warnings = _warnings(chosen.ranking.candidates, len(sets), has_plan=bool(verdict.checked))
    if stopped:
        warnings.append(f"{stopped.lower()}, so a longer run may find other plans and choose other weights")
    if not with_stability:
        reason = study.problem.model.no_stability_index
        warnings.append(f"{reason}, so only the three costs are weighed, and DEA's output is the lowest voltage")
    changes = {
        **choice(chosen.ranking, study.problem.layout),
        "command": study_command("weigh", study.network.origin, study.question, settings),
        "warnings": (*placed.warnings, *warnings),
    }
    return deliver(placement.extend_result(placed, WeighResult, changes), options)


def _check_combinations(options: WeighOptions, checks: InputChecks) -> None:
    if options.weights is not None or options.objective != PlaceQuestion.objective:
        checks.fault("weigh chooses the weights itself; to set them, use place", argument("weights"))
    if options.method == "milp":
        checks.fault("the Pyomo model does not cover voltage stability; use auto", argument("method"))


class _Chosen(NamedTuple):
    weights: Floats
    answer: Answer[Plan]
    ranking: Ranking


def _choose(study: placement.Study, equal: Floats, sets: Floats, answers: list[Answer[Plan]]) -> _Chosen:
    """The first answer is for equal weights, and the others follow `sets`. Without a candidate, equal weights stand."""
    equal_answer = answers[0] if answers else Answer[Plan]()
    set_answers = answers[1:]
    ranking = rank_plans(study, sets, set_answers, equal_answer.plan)
    if not ranking.candidates:
        return _Chosen(equal, equal_answer, ranking)
    winner = ranking.candidates[0]
    position = sets.tolist().index(winner.weights.tolist())
    answer = replace(set_answers[position], plan=winner.checked.plan)
    return _Chosen(winner.weights, answer, ranking)


def _warnings(candidates: list[Candidate], set_count: int, *, has_plan: bool) -> list[str]:
    warnings = []
    if len(candidates) > 1:
        warnings += too_few_units(len(candidates), inputs=len(COSTS), outputs=1, noun="distinct plans")
    missing = set_count - sum(len(candidate.weight_sets) for candidate in candidates)
    if missing > 0 and has_plan:
        warnings.append(f"{missing} of the {set_count} sets of weights were not solved, or had no feasible plan")
    if any(candidate.costs["purchase"] < 0 for candidate in candidates):
        remedy = mention("max_penetration")
        warnings.append(f"some plans export, and DEA counts their purchase as zero; {remedy} prevents that")
    return warnings
