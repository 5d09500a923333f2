"""What a planner asks next: other sites, other numbers of units, and simpler methods. Solved when first asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.framework.clock import Clock, timed
from planner.operation.plans import Plan
from planner.operation.time_series import TimeSeries
from planner.optimisation.answers import Answer, Claim
from planner.optimisation.coverage import feeder_of
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import check_plan
from planner.studies.place.methods.slow import search_to_suit
from planner.studies.place.methods.solving import solve
from planner.studies.place.problem.definition import Problem
from planner.studies.place.problem.objectives import Objective
from planner.studies.place.proof.coverage import Prover
from planner.studies.place.proof.exact.branching import BranchAndBound
from planner.studies.place.request import Request, Study, build_study
from planner.studies.place.verdict import Verdict, judge

ALTERNATIVES = 10
MOST_COUNTS = 8
MOST_EXCLUSIONS = 8
SECONDS_FOR_EACH_TABLE = 6.0
OUT_OF_TIME = (
    "Some of the solving for these tables ran out of time. They hold the best plans found by then, "
    "so another run or another computer may give different ones."
)
PLAN_COLUMN = "units_as_bus_and_size"
STATUS_IN_WORDS = {
    "infeasible": "no plan exists",
    "no_solution": "none found",
    "feasible": "best found",
    "optimal": "proven",
}

_SHARED_STUDIES: ContextVar[dict["FollowUp", Study]] = ContextVar("studies shared by follow-up tables")


class ObjectiveColumns(NamedTuple):
    """What tables call the objective and its bound."""

    value: str
    bound: str

    @classmethod
    def of(cls, problem: Problem) -> "ObjectiveColumns":
        if not problem.aims_at_loss:
            return cls("objective", "bound")
        unit = "kw" if problem.is_snapshot else "kwh"
        return cls(f"loss_{unit}", f"bound_{unit}")


class _Outcome(NamedTuple):
    claim: Claim
    plan: Plan | None = None
    objective: float | None = None

    @classmethod
    def of(cls, verdict: Verdict) -> "_Outcome":
        return cls(verdict.claim, verdict.checked.plan if verdict.checked else None, verdict.objective)


@dataclass(frozen=True, kw_only=True, eq=False)
class FollowUp:
    """Plain data, from which each table prepares its own solvers. `others` are plans that were found on the way."""

    request: Request
    objective: Objective
    base_over_profile: TimeSeries | None
    columns: ObjectiveColumns
    chosen: _Outcome
    others: dict[Plan, float]
    settings: SolveSettings
    seconds: float
    progress: bool
    # What the reader should know of the tables that have been solved so far.
    cautions: set[str] = field(default_factory=set)

    @classmethod
    def of(
        cls,
        study: Study,
        settings: SolveSettings,
        answer: Answer[Plan],
        verdict: Verdict,
        *,
        progress: bool,
        at_once: bool,
    ) -> "FollowUp":
        """With `at_once`, as after Ctrl-C, nothing more is solved."""
        problem = study.problem
        return cls(
            request=study.request,
            objective=problem.objective,
            base_over_profile=None if problem.is_snapshot else problem.horizon.base,
            columns=ObjectiveColumns.of(problem),
            chosen=_Outcome.of(verdict),
            others=answer.others,
            settings=SolveSettings(method="exact", seed=settings.seed, gap=settings.gap, solver=settings.solver),
            seconds=0.0 if at_once else min(SECONDS_FOR_EACH_TABLE, settings.time_limit or np.inf),
            progress=progress,
        )

    @cached_property
    def alternatives(self) -> pd.DataFrame:
        assert self.chosen.plan is not None
        rows: dict[tuple[int, ...], dict[str, object]] = {}
        with self._solving() as (study, clock):
            problem = study.problem
            plans = self._other_plans(problem, clock) if problem.has_choice_of_sites else []
        for plan in plans:
            if plan.sites == self.chosen.plan.sites or plan.sites in rows or len(rows) == ALTERNATIVES:
                continue
            objective = check_plan(problem, plan).objective
            if objective is not None:
                rows[plan.sites] = {**self._costs(objective), PLAN_COLUMN: self._in_words(plan)}
        frame = pd.DataFrame(list(rows.values()), columns=[*self._costs(None), PLAN_COLUMN])
        return frame.sort_values(self.columns.value, kind="stable", ignore_index=True)

    @cached_property
    def without_site(self) -> pd.DataFrame:
        assert self.chosen.plan is not None
        largest_first = sorted(self.chosen.plan.devices, key=lambda device: (device.size, device.bus), reverse=True)
        sites = [device.bus for device in largest_first[:MOST_EXCLUSIONS]]
        rows = []
        with self._solving() as (study, clock):
            free = study.free
            if study.problem is not free or len(free.candidates) == 1:
                return pd.DataFrame()
            for done, site in enumerate(sites):
                without = replace(free, candidates=free.candidates[free.candidates != site])
                outcome = self._best(without, clock, len(sites) - done)
                bus = free.layout.buses[site]
                rows.append({"unavailable_bus": bus, **self._costs(outcome.objective), **self._result(outcome)})
        return pd.DataFrame(rows)

    @cached_property
    def by_units(self) -> pd.DataFrame:
        question = self.request.question
        is_ranked = question.siting == "sensitivity" and not question.sites
        with self._solving() as (study, clock):
            source = study.free if is_ranked else study.problem
            base = float(source.objective.of(source.base_figures))
            nothing = {"result": "base case", PLAN_COLUMN: self._in_words(Plan())}
            rows = [self._row_for_count(0, base, base, None) | nothing]
            chosen_count = min(source.units, len(source.candidates))
            counts = _counts_to_try(chosen_count, len(source.candidates))
            for done, count in enumerate(counts):
                problem = replace(source, units=count)
                if is_ranked:
                    problem = problem.at_top_ranked_sites()
                outcome = self.chosen if count == chosen_count else self._best(problem, clock, len(counts) - done)
                row = self._row_for_count(count, base, outcome.objective, outcome.claim.bound)
                rows.append(row | self._result(outcome))
        return pd.DataFrame(rows)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        outcomes = {"This plan": self.chosen}
        with self._solving() as (study, clock):
            lacks_bound = self.chosen.claim.bound is None and _can_branch(study.problem)
            if study.problem is not study.free or lacks_bound:
                outcomes["Joint siting"] = self._best(study.free, clock, 3)
            outcomes["Sensitivity siting"] = self._best(study.free.at_top_ranked_sites(), clock, 2)
            outcomes["Greedy, one unit at a time"] = self._best(study.free, clock, 1, "greedy")
        bound = outcomes.get("Joint siting", self.chosen).claim.bound
        rows = []
        for name, outcome in outcomes.items():
            above_pct = np.nan
            if outcome.objective is not None and bound:
                above_pct = 100 * (outcome.objective - bound) / abs(bound)
            plan = self._in_words(outcome.plan) or STATUS_IN_WORDS[outcome.claim.status]
            rows.append(
                {"method": name, **self._costs(outcome.objective), "above_bound_pct": above_pct, PLAN_COLUMN: plan}
            )
        return pd.DataFrame(rows)

    @contextmanager
    def sharing_solvers(self) -> Iterator[None]:
        """Tables that are asked for within this prepare their solvers once, since some are slow to start."""
        token = _SHARED_STUDIES.set({})
        try:
            yield
        finally:
            _SHARED_STUDIES.reset(token)

    @contextmanager
    def _solving(self) -> Iterator[tuple[Study, Clock]]:
        with timed(None, progress=self.progress) as clock:
            studies = _SHARED_STUDIES.get({})
            if self not in studies:
                studies[self] = build_study(self.request, self.base_over_profile).aiming_at(self.objective)
            table_clock = clock.afresh(self.seconds)
            yield studies[self], table_clock
            self._note_if_expired(table_clock)

    def _note_if_expired(self, clock: Clock) -> None:
        if clock.expired:
            self.cautions.add(OUT_OF_TIME)

    def _other_plans(self, problem: Problem, clock: Clock) -> list[Plan]:
        """Best first."""
        costs = dict(self.others)
        if _can_branch(problem) and not clock.expired:
            gap = min(self.settings.target_gap, 1e-6)
            costs |= BranchAndBound(problem, feeder_of(problem), gap, clock, ALTERNATIVES + 1).run().others
        elif not costs and not clock.expired:
            costs = search_to_suit(problem, self.settings, clock, restarts=1).others
        return sorted(costs, key=costs.__getitem__)

    def _best(self, problem: Problem, clock: Clock, tasks_left: int, method: str = "exact") -> _Outcome:
        share = clock.share(1 / tasks_left)
        if share.expired:
            return _Outcome(Claim("no_solution", ""))
        settings = replace(self.settings, method=method)
        if method == "exact" and not _can_branch(problem) and problem.model.stand_in is None:
            answer = search_to_suit(problem, settings, share, restarts=1)
        else:
            answer = solve(problem, settings, share)
        self._note_if_expired(share)
        if answer.bound == np.inf:
            return _Outcome(Claim("infeasible", ""))
        return _Outcome.of(judge(problem, answer, settings, share))

    def _in_words(self, plan: Plan | None) -> str | None:
        return None if plan is None else plan.in_words(self.request.case.network.layout)

    def _result(self, outcome: _Outcome) -> dict[str, object]:
        return {"result": STATUS_IN_WORDS[outcome.claim.status], PLAN_COLUMN: self._in_words(outcome.plan)}

    def _costs(self, objective: float | None) -> dict[str, float]:
        """An objective, and its excess over the chosen plan's."""
        chosen, column = self.chosen.objective, self.columns.value
        assert chosen is not None
        value = np.nan if objective is None else objective
        extra_pct = 100 * (value - chosen) / abs(chosen) if chosen else np.nan
        quantity, _, _ = column.partition("_")
        return {column: value, f"extra_{column}": value - chosen, f"extra_{quantity}_pct": extra_pct}

    def _row_for_count(
        self, count: int, base: float, objective: float | None, bound: float | None
    ) -> dict[str, object]:
        value = np.nan if objective is None else objective
        saving_pct = 100 * (base - value) / abs(base) if base else np.nan
        return {
            "units": count,
            self.columns.value: value,
            "saving_pct": saving_pct if count else 0.0,
            self.columns.bound: np.nan if bound is None else bound,
        }


def _can_branch(problem: Problem) -> bool:
    """Only the quickest of the proofs is worth a table's few seconds."""
    return problem.aims_at_loss and problem.is_snapshot and Prover.BRANCHING.covers(problem)


def _counts_to_try(chosen_count: int, candidate_count: int) -> list[int]:
    up_to_chosen = np.linspace(1, chosen_count, MOST_COUNTS - 1).round().astype(int).tolist()
    return sorted({*up_to_chosen, min(chosen_count + 1, candidate_count)})
