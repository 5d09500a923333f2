"""A placement result as a summary and as the pages of its report."""

from typing import TYPE_CHECKING

import pandas as pd

from planner.operation import tables
from planner.operation.flow_study import limit_paragraphs
from planner.operation.rank_study import ranking_chart, ranking_table
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table

if TYPE_CHECKING:
    from planner.placement.result import PlaceResult


def summary(result: "PlaceResult") -> list[Block]:
    if result.loss_kw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    return [*_answer(result), _before_and_after(result), *map(Paragraph, result.notes)]


def pages(result: "PlaceResult") -> list[Page]:
    study, checked = result._study, result._verdict.checked
    buses, ranking = Table(result.buses), ranking_table(result.ranking)
    voltage = tables.voltage_chart(buses)
    diagram = tables.one_line_diagram(
        study.network, checked.solution if checked and checked.solution else study.problem.base
    )
    blocks: list[Block] = [Paragraph(result.message, strong=True)]
    if checked:
        blocks = [*_answer(result), Heading("Before and after"), _before_and_after(result)]
    if checked or result.violations:
        blocks += [Heading("Limits"), *limit_paragraphs(result.violations, result.notes)]
    blocks += result._closing(study.network.graph.graph, "bound_kw")
    return [
        Page("Summary", blocks, [diagram, voltage], f"Distributed generation for {result.case}"),
        Page("Buses", [buses], [voltage]),
        Page("Branches", [Table(result.branches)]),
        Page("Ranking", [ranking], [ranking_chart(ranking)]),
        result._convergence_page("Loss (kW)"),
        *_follow_up_pages(result),
    ]


def _answer(result: "PlaceResult") -> list[Block]:
    plan, before_kw, after_kw = result.plan, result.base_loss_kw, result.loss_kw or 0.0
    if plan.empty:
        return [
            Paragraph(f"Build nothing on {result.case}: no unit was found that cuts its loss.", strong=True),
            Paragraph(result.message),
        ]
    units = (
        f"{len(plan)} units, {plan['p_kw'].sum():,.0f} kW in all,"
        if len(plan) > 1
        else f"One unit of {plan['p_kw'].sum():,.0f} kW"
    )
    verb = ("cut" if after_kw <= before_kw else "raise") + ("s" if len(plan) == 1 else "")
    change = f" ({100 * (after_kw / before_kw - 1):+.1f} %)" if before_kw > 0 else ""
    headline = f"{units} {verb} the loss of {result.case} from {before_kw:,.3f} to {after_kw:,.3f} kW{change}."
    return [Paragraph(headline, strong=True), Paragraph(result.message), Table(plan)]


def _before_and_after(result: "PlaceResult") -> Facts:
    checked = result._verdict.checked
    assert checked is not None and checked.solution is not None
    before, after = tables.headline(result._study.problem.base), tables.headline(checked.solution)
    return Facts({name: (before[name], after[name]) for name in before}, ("Before", "After"))


def _follow_up_pages(result: "PlaceResult") -> list[Page]:
    if result.by_units.empty:
        return []
    by_units = Table(result.by_units)
    chart = Chart("units", "Loss against the number of units", by_units, "units", ["loss_kw"], "Loss (kW)")
    sites = [
        *_section(
            "The next-best sets of sites",
            "Each is sized afresh. The extra loss is against this plan.",
            result.alternatives,
        ),
        *_section("If a chosen site cannot be had", "The best plan without that bus.", result.without_site),
    ]
    basis = "The bound is that for the best sites among all that are allowed."
    methods = result.comparison.dropna(axis=1, how="all")
    return [
        *([Page("Alternatives", sites)] if sites else []),
        Page("Number of units", [by_units], [chart]),
        Page(
            "Methods",
            _section(
                "The same problem by simpler methods",
                basis if "above_bound_pct" in methods else "There is no bound to measure them against.",
                methods,
            ),
        ),
    ]


def _section(heading: str, explanation: str, frame: pd.DataFrame) -> list[Block]:
    return [] if frame.empty else [Heading(heading), Paragraph(explanation), Table(frame)]
