"""What a planner asks next: other sites, other numbers of units, and simpler methods. Solved when first asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from planner.answers import Answer
from planner.options import Effort
from planner.placement.checker import check_plan
from planner.placement.exact.branching import BranchAndBound
from planner.placement.methods import radial_feeder, search, solve
from planner.placement.problem import Plan, Problem
from planner.placement.request import Study, at_top_ranked_sites
from planner.placement.tree import no_bound_reason
from planner.placement.verdict import Verdict, judge
from planner.results import Claim
from planner.watch import Watch, watching

ALTERNATIVES = 10
MOST_COUNTS = 8
MOST_EXCLUSIONS = 8
SECONDS_FOR_EACH_TABLE = 6.0


class Insights:
    def __init__(
        self, study: Study, effort: Effort, answer: Answer[Plan], verdict: Verdict, *, progress: bool, at_once: bool
    ) -> None:
        """With `at_once`, as after Ctrl-C, nothing more is solved."""
        assert verdict.checked is not None and verdict.loss_kw is not None
        self._study, self._answer, self._verdict = study, answer, verdict
        self._plan, self._loss_kw = verdict.checked.plan, verdict.loss_kw
        self._effort = Effort(method="exact", seed=effort.seed, gap=effort.gap, solver=effort.solver)
        self._seconds = 0.0 if at_once else min(SECONDS_FOR_EACH_TABLE, effort.time_limit or np.inf)
        self._progress = progress
        problem = study.problem
        self._can_branch = not no_bound_reason(problem) and problem.power_flow.can_sweep

    @contextmanager
    def _watching(self) -> Iterator[Watch]:
        with watching(self._seconds, progress=self._progress) as watch:
            yield watch

    def _best(self, problem: Problem, watch: Watch, tasks_left: int, method: str = "exact") -> Verdict:
        share, effort = watch.within(watch.remaining / tasks_left), replace(self._effort, method=method)
        if share.expired:
            return Verdict(Claim("no_solution", ""), [])
        exact = self._can_branch or method != "exact"
        answer = solve(problem, effort, share) if exact else search(problem, effort, share, restarts=1)
        return Verdict(Claim("infeasible", ""), []) if answer.bound == np.inf else judge(problem, answer, effort, share)

    def _describe(self, plan: Plan | None) -> dict[str, object]:
        if plan is None:
            return {"units_as_bus_and_size": None}
        grid = self._study.problem.grid
        units = (f"{grid.buses[site]}: {size * grid.base_kva:,.1f} kW" for site, size in zip(*plan, strict=True))
        return {"units_as_bus_and_size": "; ".join(units) or "none"}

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

    def _cost(self, loss_kw: float | None) -> dict[str, float]:
        extra_kw = np.nan if loss_kw is None else loss_kw - self._loss_kw
        share = extra_kw / self._loss_kw if self._loss_kw else np.nan
        return {"loss_kw": self._loss_kw + extra_kw, "extra_loss_kw": extra_kw, "extra_loss_pct": 100 * share}

    @cached_property
    def alternatives(self) -> pd.DataFrame:
        problem, others = self._study.problem, dict(self._answer.others)
        with self._watching() as watch:
            if problem.has_choice_of_sites and self._can_branch and not watch.expired:
                gap = min(self._effort.target_gap, 1e-6)
                others |= BranchAndBound(problem, radial_feeder(problem), gap, watch, ALTERNATIVES + 1).run().others
            elif problem.has_choice_of_sites and not others and not watch.expired:
                others |= search(problem, self._effort, watch, restarts=1).others
        rows: dict[tuple[int, ...], dict[str, object]] = {}
        for plan in sorted(others, key=others.__getitem__) if problem.has_choice_of_sites else ():
            is_new = plan.sites != self._plan.sites and plan.sites not in rows and len(rows) < ALTERNATIVES
            if is_new and (loss_kw := check_plan(problem, plan).loss_kw) is not None:
                rows[plan.sites] = {**self._cost(loss_kw), **self._describe(plan)}
        return pd.DataFrame(list(rows.values()), columns=[*self._cost(None), *self._describe(None)])

    @cached_property
    def without_site(self) -> pd.DataFrame:
        free, rows = self._study.free, []
        largest_first = [site for _, site in sorted(zip(self._plan.sizes, self._plan.sites, strict=True), reverse=True)]
        sites = largest_first[:MOST_EXCLUSIONS] if self._study.problem is free and len(free.candidates) > 1 else []
        with self._watching() as watch:
            for done, site in enumerate(sites):
                verdict = self._best(
                    replace(free, candidates=free.candidates[free.candidates != site]), watch, len(sites) - done
                )
                rows.append(
                    {"unavailable_bus": free.grid.buses[site], **self._cost(verdict.loss_kw), **self._row(verdict)}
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
        base_kw = source.base.loss_kw
        rows = [
            {
                "units": 0,
                "loss_kw": base_kw,
                "saving_pct": 0.0,
                "bound_kw": np.nan,
                "result": "base case",
                **self._describe(Plan()),
            }
        ]
        with self._watching() as watch:
            for done, count in enumerate(sorted(counts)):
                problem = at_top_ranked_sites(replace(source, units=count)) if ranked else replace(source, units=count)
                verdict = self._verdict if count == units else self._best(problem, watch, len(counts) - done)
                loss_kw, bound_kw = (
                    np.nan if value is None else value for value in (verdict.loss_kw, verdict.claim.bound)
                )
                saving = 100 * (1 - loss_kw / base_kw) if base_kw else np.nan
                rows.append(
                    {
                        "units": count,
                        "loss_kw": loss_kw,
                        "saving_pct": saving,
                        "bound_kw": bound_kw,
                        **self._row(verdict),
                    }
                )
        return pd.DataFrame(rows)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        study, verdicts = self._study, {"This plan": self._verdict}
        with self._watching() as watch:
            joint = self._verdict
            if study.problem is not study.free or (joint.claim.bound is None and self._can_branch):
                joint = verdicts["Joint siting"] = self._best(study.free, watch, 3)
            verdicts["Sensitivity siting"] = self._best(at_top_ranked_sites(study.free), watch, 2)
            verdicts["Greedy, one unit at a time"] = self._best(study.free, watch, 1, "greedy")
        rows = []
        for name, verdict in verdicts.items():
            loss_kw, bound_kw = verdict.loss_kw, joint.claim.bound
            above = 100 * (loss_kw / bound_kw - 1) if loss_kw is not None and bound_kw else np.nan
            costs = {**self._cost(loss_kw), "above_bound_pct": above}
            row = self._row(verdict)
            rows.append(
                {"method": name, **costs, "units_as_bus_and_size": row["units_as_bus_and_size"] or row["result"]}
            )
        return pd.DataFrame(rows)
