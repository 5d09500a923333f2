"""The result of a reconfiguration study."""

from dataclasses import dataclass, field

import pandas as pd

from planner.framework.clock import Clock
from planner.framework.results import Optimised
from planner.operation.plans import Plan
from planner.operation.tables import headline
from planner.operation.time_series import TimeSeries
from planner.optimisation.answers import Answer, outcome
from planner.optimisation.settings import SolveSettings, study_command
from planner.studies.place import api as place
from planner.studies.reconfigure.problem.definition import Configuration
from planner.studies.reconfigure.request import Study
from planner.studies.reconfigure.sequence import phase_warnings, switching_steps
from planner.studies.reconfigure.step_tables import StepTables, no_steps, step_tables
from planner.studies.reconfigure.tables import NAMING, switched_tables, switching_diagrams
from planner.studies.reconfigure.verdict import Verdict
from reports.document import Diagram

# Of the time for the tables, the share that choosing the order of the steps may take.
ORDERING_SHARE = 0.3


@dataclass(frozen=True, kw_only=True, eq=False)
class ReconfigureDetails:
    """What the report shows beyond a result's public fields. `after` is empty without an answer."""

    profile_name: str | None
    has_ties: bool
    objective: str | None  # None for the loss
    columns: place.ObjectiveColumns
    before: dict[str, object]
    after: dict[str, object]
    money: place.Money
    diagrams: list[Diagram]


@dataclass(frozen=True, kw_only=True, eq=False)
class ReconfigureResult(Optimised):
    """`open` lists every branch that is open in the answer, `switching` the steps to it, and `plan` any new units.

    The other fields are those of a placement. Without a feasible answer the tables of the answer are empty, the
    figures are None, and `buses` and `branches` show the network as it stands.
    """

    open: pd.DataFrame
    switchings: int | None
    switching: pd.DataFrame
    plan: pd.DataFrame
    loss_kw: float | None
    base_loss_kw: float
    v_min_pu: float | None
    v_max_pu: float | None
    loss_kwh: float | None
    base_loss_kwh: float | None
    objectives: dict[str, float] | None
    payback_years: float | None
    weights: list[float] | None
    # A placement has these three, which never apply here.
    unbalance_pct: None = None
    with_controls: None = None
    snapshot: None = None
    by_switchings: pd.DataFrame = field(repr=False)
    buses: pd.DataFrame = field(repr=False)
    branches: pd.DataFrame = field(repr=False)
    periods: pd.DataFrame = field(repr=False)
    _details: ReconfigureDetails = field(repr=False)


def reconfigure_result(
    study: Study, settings: SolveSettings, answer: Answer[Configuration], verdict: Verdict, seconds: float, clock: Clock
) -> ReconfigureResult:
    """`seconds` is what the answer took, and `clock` has the time for the tables of its steps."""
    problem, network, case = study.problem, study.network, study.placement.request.case
    links, placement = problem.links, problem.placement
    checked, before = verdict.checked, placement.horizon.base
    chosen = checked.configuration if checked else Configuration.of(links.graph.is_closed, Plan())
    closed = chosen.closed(links)
    notes = list(verdict.notes)
    after = checked.series if checked else None
    figures = checked.flow.figures if checked and checked.flow else None
    tables = switched_tables(study, chosen, after)
    ordering_clock = clock.share(ORDERING_SHARE)
    steps = switching_steps(problem, chosen, ordering_clock) if after else []
    if len(steps) > 1 and ordering_clock.expired and not clock.interrupted:
        notes.append("There was no time to put every step in the best order. No load is dropped in this one either.")
    by_step = step_tables(problem, chosen, after, steps, clock) if after else no_steps(problem)

    money = place.Money.of(study.placement)
    objectives = place.objective_values(study.placement, figures) if figures else None
    payback_years = None
    if figures and chosen.plan.devices:
        payback_years = study.placement.prices.payback_years(placement.base_figures, figures, before.periods)
    details = ReconfigureDetails(
        profile_name=case.profile.name if case.profile else None,
        has_ties=links.tie_count > 0,
        objective=None if placement.aims_at_loss else " and ".join(money.aims),
        columns=place.ObjectiveColumns.of(placement),
        before=headline(before),
        after=headline(after) if after else {},
        money=money,
        diagrams=switching_diagrams(study, closed, tables.diagram),
    )
    claim = verdict.claim
    if not details.has_ties:
        claim = claim._replace(message=f"{_why_no_tie(study)}, so there is nothing to switch. {claim.message}")
    if objectives and chosen.plan.devices:
        claim = claim._replace(message=f"{money.dearer_than_nothing(objectives)} {claim.message}".strip())
    has_energies = not placement.is_snapshot
    plan_table = pd.DataFrame(chosen.plan.records(links.grid), columns=["bus", "p_kw", "q_kvar"])
    is_open = tables.branches["status"].eq("open") & (after is not None)
    warnings = (*(after or before).reactive_warnings(), *place.price_warnings(study.placement, money))
    return ReconfigureResult(
        case=network.name,
        **outcome(claim, checked.objective if checked else None, settings, answer.evaluations, seconds),
        violations=verdict.violations,
        open=tables.branches.loc[is_open, tables.branches.columns.intersection(NAMING)].reset_index(drop=True),
        switchings=int((closed != links.graph.is_closed).sum()) if after else None,
        switching=by_step.switching,
        plan=plan_table.astype({"bus": object, "p_kw": float, "q_kvar": float}),
        loss_kw=after.mean_kw("loss_kw") if after else None,
        base_loss_kw=before.mean_kw("loss_kw"),
        v_min_pu=after.v_min.value if after else None,
        v_max_pu=after.v_max.value if after else None,
        loss_kwh=after.energy_kwh("loss_kw") if after and has_energies else None,
        base_loss_kwh=before.energy_kwh("loss_kw") if has_energies else None,
        objectives=objectives,
        payback_years=payback_years,
        weights=None if study.placement.weights is None else study.placement.weights.tolist(),
        by_switchings=by_step.by_switchings,
        buses=tables.buses,
        branches=tables.branches,
        periods=tables.periods,
        notes=[*notes, *_notes(study, chosen, after, by_step), *case.notes_on((after or before).limits)],
        command=study_command("reconfigure", network.origin, study.question, settings),
        convergence=answer.convergence(f"best_{details.columns.value}", details.columns.bound, problem.base_kva),
        warnings=(*study.warnings, *warnings, *phase_warnings(problem, steps)),
        input_files=network.files,
        case_source=network.source,
        _details=details,
    )


def _why_no_tie(study: Study) -> str:
    if study.network.open_edges:
        return "None of the network's open branches is switchable"
    return "The network has no tie"


def _notes(study: Study, chosen: Configuration, after: TimeSeries | None, by_step: StepTables) -> list[str]:
    if after is None:
        return []
    links = study.problem.links
    notes = [*after.binding_limits(), *place.binding_sizes(study.problem.placement, chosen.plan)]
    if links.loop_count:
        notes.append("The network is given with closed loops. Opening them may raise its loss.")
    if by_step.switching["within_limits"].eq(False).any():
        notes.append("Some steps on the way break a limit, so switch at a lighter load.")
    fixed = int((~links.graph.is_switchable).sum())
    if fixed:
        notes.append(f"{len(links) - fixed} of {len(links)} branches are switchable.")
    return [*notes, *by_step.notes]
