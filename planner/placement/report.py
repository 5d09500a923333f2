"""A placement result as a summary and as the pages of its report."""

from typing import TYPE_CHECKING

import pandas as pd

from planner.operation import tables
from planner.operation.flow_study import limit_paragraphs
from planner.operation.rank_study import ranking_chart, ranking_table
from planner.placement.insights import objective_columns
from planner.placement.money import money_facts, price_blocks
from planner.placement.objectives import LOSS, WEIGHED
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table
from reports.labels import header

if TYPE_CHECKING:
    from planner.placement.result import PlaceResult


def summary(result: "PlaceResult") -> list[Block]:
    if result.loss_kw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    money = [] if result._study.problem.goal == LOSS else [money_facts(result._study, result._verdict)]
    return [*_answer(result), _before_and_after(result), *money, *map(Paragraph, result.notes)]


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
        blocks += [
            Heading("Money and stability, at the prices on the sheet Prices"),
            money_facts(study, result._verdict),
        ]
    if checked or result.violations:
        blocks += [Heading("Limits"), *limit_paragraphs(result.violations, result.notes)]
    column, bound_column = objective_columns(study.problem)
    blocks += result._closing(study.network.graph.graph, bound_column)
    return [
        Page("Summary", blocks, [diagram, voltage], f"Distributed generation for {result.case}"),
        Page("Buses", [buses], [voltage]),
        Page("Branches", [Table(result.branches)]),
        Page("Ranking", [ranking], [ranking_chart(ranking)]),
        result._convergence_page(header(column)),
        *_follow_up_pages(result, column),
        Page("Prices", price_blocks(study)),
    ]


def _answer(result: "PlaceResult") -> list[Block]:
    plan, before_kw, after_kw = result.plan, result.base_loss_kw, result.loss_kw or 0.0
    is_loss = result._study.problem.goal == LOSS
    message = Paragraph(result.message if is_loss else f"{_objective_sentence(result)} {result.message}")
    if plan.empty:
        cause = f"no unit was found that cuts {'its loss' if is_loss else 'the objective'}"
        return [Paragraph(f"Build nothing on {result.case}: {cause}.", strong=True), message]
    units = (
        f"{len(plan)} units, {plan['p_kw'].sum():,.0f} kW in all,"
        if len(plan) > 1
        else f"One unit of {plan['p_kw'].sum():,.0f} kW"
    )
    verb = ("cut" if after_kw <= before_kw else "raise") + ("s" if len(plan) == 1 else "")
    change = f" ({100 * (after_kw / before_kw - 1):+.1f} %)" if before_kw > 0 else ""
    headline = f"{units} {verb} the loss of {result.case} from {before_kw:,.3f} to {after_kw:,.3f} kW{change}."
    return [Paragraph(headline, strong=True), message, Table(plan)]


def _objective_sentence(result: "PlaceResult") -> str:
    shares = [f"{weight:.3g} {name}" for name, weight in zip(WEIGHED, result.weights or (), strict=False) if weight]
    return f"The objective, {' + '.join(shares) or result._study.request.objective}, is {result.objective:,.9g}."


def _before_and_after(result: "PlaceResult") -> Facts:
    checked = result._verdict.checked
    assert checked is not None and checked.solution is not None
    before, after = tables.headline(result._study.problem.base), tables.headline(checked.solution)
    return Facts({name: (before[name], after[name]) for name in before}, ("Before", "After"))


def _follow_up_pages(result: "PlaceResult", column: str) -> list[Page]:
    if result.by_units.empty:
        return []
    by_units = Table(result.by_units)
    chart = Chart(
        "units",
        f"{header(column, with_unit=False)} against the number of units",
        by_units,
        "units",
        [column],
        header(column),
    )
    sites = [
        *_section(
            "The next-best sets of sites", "Each is sized afresh. The extra is against this plan.", result.alternatives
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
