"""What a planner asks next: other sites, other numbers of units, and simpler methods. Solved when first asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from planner.framework.clock import Clock, timed
from planner.framework.results import Claim
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place.checker import base_figures, check_plan
from planner.studies.place.methods.solving import radial_feeder, search, solve
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.proof.exact.branching import BranchAndBound
from planner.studies.place.proof.tree import no_bound_reason
from planner.studies.place.request import Study, at_top_ranked_sites
from planner.studies.place.verdict import Verdict, judge

ALTERNATIVES = 10
MOST_COUNTS = 8
MOST_EXCLUSIONS = 8
SECONDS_FOR_EACH_TABLE = 6.0


def objective_columns(problem: Problem) -> tuple[str, str]:
    """What tables call the objective and its bound."""
    unit = "kwh" if problem.profile else "kw"
    return (f"loss_{unit}", f"bound_{unit}") if problem.aims_at_loss else ("objective", "bound")


def described(problem: Problem, plan: Plan) -> str:
    grid = problem.grid
    return (
        "; ".join(f"{grid.buses[site]}: {size * grid.base_kva:,.1f} kW" for site, size in zip(*plan, strict=True))
        or "none"
    )


class Insights:
    def __init__(
        self,
        study: Study,
        settings: SolveSettings,
        answer: Answer[Plan],
        verdict: Verdict,
        *,
        progress: bool,
        at_once: bool,
    ) -> None:
        """With `at_once`, as after Ctrl-C, nothing more is solved."""
        assert verdict.checked is not None and verdict.objective is not None
        self._study, self._answer, self._verdict = study, answer, verdict
        self._plan, self._objective = verdict.checked.plan, verdict.objective
        self._settings = SolveSettings(method="exact", seed=settings.seed, gap=settings.gap, solver=settings.solver)
        self._seconds = 0.0 if at_once else min(SECONDS_FOR_EACH_TABLE, settings.time_limit or np.inf)
        self._progress = progress
        problem = study.problem
        self._can_branch = (
            problem.aims_at_loss and not (problem.profile or no_bound_reason(problem)) and problem.power_flow.can_sweep
        )
        self.column, self.bound_column = objective_columns(problem)

    @contextmanager
    def _watching(self) -> Iterator[Clock]:
        with timed(self._seconds, progress=self._progress) as clock:
            yield clock

    def _best(self, problem: Problem, clock: Clock, tasks_left: int, method: str = "exact") -> Verdict:
        share, settings = clock.within(clock.remaining / tasks_left), replace(self._settings, method=method)
        if share.expired:
            return Verdict(Claim("no_solution", ""), [])
        exact = self._can_branch or method != "exact"
        answer = solve(problem, settings, share) if exact else search(problem, settings, share, restarts=1)
        return (
            Verdict(Claim("infeasible", ""), []) if answer.bound == np.inf else judge(problem, answer, settings, share)
        )

    def _describe(self, plan: Plan | None) -> dict[str, object]:
        return {"units_as_bus_and_size": None if plan is None else described(self._study.problem, plan)}

    def _row(self, verdict: Verdict) -> dict[str, object]:
        status = {
            "infeasible": "no plan exists",
            "no_solution": "none found",
            "feasible": "best found",
            "optimal": "proven",
        }
        return {
            "result": status[verdict.claim.status],
            **self._describe(verdict.checked.plan if verdict.checked else None),
        }

    def _cost(self, objective: float | None) -> dict[str, float]:
        extra = np.nan if objective is None else objective - self._objective
        share = extra / abs(self._objective) if self._objective else np.nan
        in_percent = f"extra_{self.column.partition('_')[0]}_pct"
        return {self.column: self._objective + extra, f"extra_{self.column}": extra, in_percent: 100 * share}

    @cached_property
    def alternatives(self) -> pd.DataFrame:
        problem, others = self._study.problem, dict(self._answer.others)
        with self._watching() as clock:
            if problem.has_choice_of_sites and self._can_branch and not clock.expired:
                gap = min(self._settings.target_gap, 1e-6)
                others |= BranchAndBound(problem, radial_feeder(problem), gap, clock, ALTERNATIVES + 1).run().others
            elif problem.has_choice_of_sites and not others and not clock.expired:
                others |= search(problem, self._settings, clock, restarts=1).others
        rows: dict[tuple[int, ...], dict[str, object]] = {}
        for plan in sorted(others, key=others.__getitem__) if problem.has_choice_of_sites else ():
            is_new = plan.sites != self._plan.sites and plan.sites not in rows and len(rows) < ALTERNATIVES
            if is_new and (objective := check_plan(problem, plan).objective) is not None:
                rows[plan.sites] = {**self._cost(objective), **self._describe(plan)}
        frame = pd.DataFrame(list(rows.values()), columns=[*self._cost(None), *self._describe(None)])
        return frame.sort_values(self.column, kind="stable", ignore_index=True)

    @cached_property
    def without_site(self) -> pd.DataFrame:
        free, rows = self._study.free, []
        largest_first = [site for _, site in sorted(zip(self._plan.sizes, self._plan.sites, strict=True), reverse=True)]
        sites = largest_first[:MOST_EXCLUSIONS] if self._study.problem is free and len(free.candidates) > 1 else []
        with self._watching() as clock:
            for done, site in enumerate(sites):
                verdict = self._best(
                    replace(free, candidates=free.candidates[free.candidates != site]), clock, len(sites) - done
                )
                rows.append(
                    {"unavailable_bus": free.grid.buses[site], **self._cost(verdict.objective), **self._row(verdict)}
                )
        return pd.DataFrame(rows)

    @cached_property
    def by_units(self) -> pd.DataFrame:
        study = self._study
        ranked = study.request.siting == "sensitivity" and not study.request.sites
        source = study.free if ranked else study.problem
        units = min(source.units, len(source.candidates))
        counts = {
            *np.linspace(1, units, MOST_COUNTS - 1).round().astype(int).tolist(),
            min(units + 1, len(source.candidates)),
        }
        base, bound_column = float(source.goal.of(base_figures(source))), self.bound_column
        first = {"units": 0, self.column: base, "saving_pct": 0.0, bound_column: np.nan, "result": "base case"}
        rows = [first | self._describe(Plan())]
        with self._watching() as clock:
            for done, count in enumerate(sorted(counts)):
                problem = at_top_ranked_sites(replace(source, units=count)) if ranked else replace(source, units=count)
                verdict = self._verdict if count == units else self._best(problem, clock, len(counts) - done)
                value, bound = (
                    np.nan if known is None else known for known in (verdict.objective, verdict.claim.bound)
                )
                saving = 100 * (base - value) / abs(base) if base else np.nan
                rows.append(
                    {"units": count, self.column: value, "saving_pct": saving, bound_column: bound} | self._row(verdict)
                )
        return pd.DataFrame(rows)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        study, verdicts = self._study, {"This plan": self._verdict}
        with self._watching() as clock:
            joint = self._verdict
            if study.problem is not study.free or (joint.claim.bound is None and self._can_branch):
                joint = verdicts["Joint siting"] = self._best(study.free, clock, 3)
            verdicts["Sensitivity siting"] = self._best(at_top_ranked_sites(study.free), clock, 2)
            verdicts["Greedy, one unit at a time"] = self._best(study.free, clock, 1, "greedy")
        rows = []
        for name, verdict in verdicts.items():
            objective, bound = verdict.objective, joint.claim.bound
            above = 100 * (objective - bound) / abs(bound) if objective is not None and bound else np.nan
            costs = {**self._cost(objective), "above_bound_pct": above}
            row = self._row(verdict)
            rows.append(
                {"method": name, **costs, "units_as_bus_and_size": row["units_as_bus_and_size"] or row["result"]}
            )
        return pd.DataFrame(rows)
