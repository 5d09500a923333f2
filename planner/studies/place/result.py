"""The result of a placement study."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from planner.framework.provenance import study_command
from planner.framework.results import Optimised, outcome
from planner.operation import course_tables, limits, tables
from planner.optimisation.answers import Answer
from planner.optimisation.settings import SolveSettings
from planner.studies.place import report
from planner.studies.place.checker import Checked, base_figures
from planner.studies.place.follow_up import Insights, objective_columns
from planner.studies.place.money import objective_values, payback_years
from planner.studies.place.problem.definition import Plan, Problem
from planner.studies.place.request import Study
from planner.studies.place.snapshot_plan import snapshot_plan
from planner.studies.place.verdict import Verdict
from reports.document import Block, Page

SIZE_BINDING = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class PlaceResult(Optimised):
    """`plan` has the columns bus, p_kw and q_kvar. Without a feasible plan it is empty and the figures are None.

    `buses` and `branches` then show the network as it stands. The energies, `snapshot` and `periods` need a profile,
    over which the losses in kW are means.
    """

    plan: pd.DataFrame
    loss_kw: float | None
    base_loss_kw: float
    v_min_pu: float | None
    v_max_pu: float | None
    loss_kwh: float | None
    base_loss_kwh: float | None
    snapshot: dict[str, Any] | None
    objectives: dict[str, float] | None
    payback_years: float | None
    weights: list[float] | None
    buses: pd.DataFrame = field(repr=False)
    branches: pd.DataFrame = field(repr=False)
    periods: pd.DataFrame = field(repr=False)
    ranking: pd.DataFrame = field(repr=False)
    _study: Study = field(repr=False)
    _verdict: Verdict = field(repr=False)
    _insights: Insights | None = field(repr=False)

    @property
    def alternatives(self) -> pd.DataFrame:
        """The next-best sets of sites, and what each gives up."""
        return self._insights.alternatives if self._insights else pd.DataFrame()

    @property
    def without_site(self) -> pd.DataFrame:
        """The best plan if one of the chosen buses cannot be had."""
        return self._insights.without_site if self._insights else pd.DataFrame()

    @property
    def by_units(self) -> pd.DataFrame:
        """The least objective for each number of units."""
        return self._insights.by_units if self._insights else pd.DataFrame()

    @property
    def comparison(self) -> pd.DataFrame:
        """The same problem by sensitivity siting and by greedy placement."""
        return self._insights.comparison if self._insights else pd.DataFrame()

    def _summary(self) -> Sequence[Block]:
        return report.summary(self)

    def _pages(self) -> Sequence[Page]:
        return report.pages(self)


def place_result(
    study: Study,
    settings: SolveSettings,
    answer: Answer[Plan],
    verdict: Verdict,
    seconds: float,
    insights: Insights | None,
) -> PlaceResult:
    problem, network, kva = study.problem, study.network, study.problem.grid.base_kva
    plan = verdict.checked.plan if verdict.checked else Plan()
    figures, (column, bound_column) = verdict.checked.figures if verdict.checked else None, objective_columns(problem)
    own, binding, reactive = (_over_a_profile if problem.profile else _at_one_point)(study, verdict.checked)
    sizes_kw = np.round(np.array(plan.sizes) * kva, 9)
    buses = pd.Series([problem.grid.buses[site] for site in plan.sites], dtype=object)
    binding += _binding_sizes(problem, plan)
    return PlaceResult(
        case=network.name,
        **outcome(verdict.claim, verdict.objective, settings, answer.evaluations, seconds),
        violations=verdict.violations,
        plan=pd.DataFrame({"bus": buses, "p_kw": sizes_kw, "q_kvar": sizes_kw * problem.kvar_per_kw}),
        **own,
        loss_kw=verdict.checked.loss_kw if verdict.checked else None,
        objectives=None if figures is None else objective_values(study, figures),
        payback_years=None if figures is None else payback_years(study, figures),
        weights=None if study.weights is None else study.weights.tolist(),
        base_loss_kw=float(base_figures(problem)[0]),
        notes=[
            *(binding or (["No limit binds."] if verdict.checked else [])),
            *limits.unchecked_limits(problem.grid, q_limits=study.request.q_limits),
        ],
        command=study_command("place", network.origin, study.request, settings),
        ranking=study.ranking,
        convergence=answer.convergence(f"best_{column}", bound_column, kva),
        warnings=(*network.warnings, *reactive),
        _study=study,
        _verdict=verdict,
        _insights=insights,
        _inputs=network.files,
        _source=network.source,
    )


def _at_one_point(study: Study, checked: Checked | None) -> tuple[dict[str, Any], list[str], list[str]]:
    """The fields that depend on the kind of study, the limits that bind, and any reactive warnings."""
    after = checked.solution if checked else None
    states = (after, study.problem.base) if after else (study.problem.base, None)
    fields = {
        **dict.fromkeys(("loss_kwh", "base_loss_kwh", "snapshot")),
        "v_min_pu": float(np.abs(after.voltage).min()) if after else None,
        "v_max_pu": float(np.abs(after.voltage).max()) if after else None,
        "buses": tables.bus_table(study.network, *states),
        "branches": tables.branch_table(study.network, *states),
        "periods": pd.DataFrame(),
    }
    return fields, limits.binding_limits(after) if after else [], limits.reactive_warnings(states[0])


def _over_a_profile(study: Study, checked: Checked | None) -> tuple[dict[str, Any], list[str], list[str]]:
    assert study.problem.profile is not None
    before, after = study.problem.profile.base, checked.course if checked else None
    states = (after, before) if after else (before, None)
    fields = {
        "loss_kwh": after.energy_kwh("loss_kw") if after else None,
        "base_loss_kwh": before.energy_kwh("loss_kw"),
        "snapshot": snapshot_plan(study.problem) if after else None,
        "v_min_pu": after.worst("v_min")[0] if after else None,
        "v_max_pu": after.worst("v_max")[0] if after else None,
        "buses": course_tables.bus_table(*states),
        "branches": course_tables.branch_table(*states),
        "periods": states[0].by_period,
    }
    return fields, after.binding_limits() if after else [], states[0].reactive_warnings()


def _binding_sizes(problem: Problem, plan: Plan) -> list[str]:
    kva, notes = problem.grid.base_kva, []
    largest = problem.whole_steps(problem.size_limit)
    if full := [
        problem.grid.buses[site] for site, size in zip(*plan, strict=True) if size > largest * (1 - SIZE_BINDING)
    ]:
        notes.append(f"The size limit of {problem.size_limit * kva:,.6g} kW binds at bus {', '.join(full)}.")
    if problem.total_limit < np.inf and sum(plan.sizes) > problem.whole_steps(problem.total_limit) * (1 - SIZE_BINDING):
        notes.append(f"The cap on penetration, {problem.total_limit * kva:,.6g} kW in all, binds.")
    return notes
