"""A placement result as a summary and as the pages of its report."""

from typing import TYPE_CHECKING

import pandas as pd

from networks.profiles.following import usual_technology
from planner.operation import course_tables, tables
from planner.operation.ranking import ranking_chart, ranking_table
from planner.studies.flow.result import limit_paragraphs
from planner.studies.place.follow_up import objective_columns
from planner.studies.place.money import money_facts, price_blocks
from planner.studies.place.problem.definition import Plan
from planner.studies.place.problem.objectives import WEIGHED
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Picture, Table
from reports.labels import header

if TYPE_CHECKING:
    from planner.studies.place.result import PlaceResult


def summary(result: "PlaceResult") -> list[Block]:
    if result.loss_kw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    money = [] if result._study.problem.aims_at_loss else [money_facts(result._study, result._verdict)]
    return [*_answer(result), _before_and_after(result), *money, *_snapshot(result), *map(Paragraph, result.notes)]


def pages(result: "PlaceResult") -> list[Page]:
    study, checked = result._study, result._verdict.checked
    buses, ranking = Table(result.buses), ranking_table(result.ranking)
    voltage = tables.voltage_chart(buses)
    pictures: list[Picture]
    periods: list[Page]
    if (profile := study.problem.profile) is None:
        periods, pictures = (
            [],
            [tables.one_line_diagram(study.network, (checked and checked.solution) or study.problem.base)],
        )
    else:
        course, injection = (
            (checked and checked.course) or profile.base,
            study.problem.injection(checked.plan if checked else Plan()),
        )
        periods, power = course_tables.period_pages(course)
        pictures = [
            tables.diagram(
                study.network, course.peaks["v_min"], "Lowest voltage (pu)", injection.real * course.grid.base_kva
            ),
            power,
        ]
    blocks: list[Block] = [Paragraph(result.message, strong=True)]
    if checked:
        blocks = [*_answer(result), Heading("Before and after"), _before_and_after(result), *_snapshot(result)]
        blocks += [
            Heading("Money and stability, at the prices on the sheet Prices"),
            money_facts(study, result._verdict),
        ]
    if checked or result.violations:
        blocks += [Heading("Limits"), *limit_paragraphs(result.violations, result.notes)]
    column, bound_column = objective_columns(study.problem)
    blocks += result._closing_of_solve(bound_column)
    return [
        Page("Summary", blocks, [*pictures, voltage], f"Distributed generation for {result.case}"),
        *periods,
        Page("Buses", [buses], [voltage]),
        Page("Branches", [Table(result.branches)]),
        Page("Ranking", [ranking], [ranking_chart(ranking)]),
        result._convergence_page(header(column)),
        *_follow_up_pages(result, column),
        Page("Prices", price_blocks(study)),
    ]


def _answer(result: "PlaceResult") -> list[Block]:
    plan, before, after, unit = result.plan, result.base_loss_kw, result.loss_kw or 0.0, "kW"
    kind, request = "", result._study.request
    if result.base_loss_kwh is not None:
        before, after, unit = result.base_loss_kwh, result.loss_kwh or 0.0, f"kWh over {request.profile.name}"
        kind = f"{request.technology or usual_technology(request.profile)} "
    is_loss = result._study.problem.aims_at_loss
    message = Paragraph(result.message if is_loss else f"{_objective_sentence(result)} {result.message}")
    if plan.empty:
        cause = f"no unit was found that cuts {'its loss' if is_loss else 'the objective'}"
        return [Paragraph(f"Build nothing on {result.case}: {cause}.", strong=True), message]
    units = (
        f"{len(plan)} {kind}units, {plan['p_kw'].sum():,.0f} kW in all,"
        if len(plan) > 1
        else f"One {kind}unit of {plan['p_kw'].sum():,.0f} kW"
    )
    verb = ("cut" if after <= before else "raise") + ("s" if len(plan) == 1 else "")
    change = f" ({100 * (after / before - 1):+.1f} %)" if before > 0 else ""
    headline = f"{units} {verb} the loss of {result.case} from {before:,.3f} to {after:,.3f} {unit}{change}."
    return [Paragraph(headline, strong=True), message, Table(plan)]


def _objective_sentence(result: "PlaceResult") -> str:
    shares = [f"{weight:.3g} {name}" for name, weight in zip(WEIGHED, result.weights or (), strict=False) if weight]
    return f"The objective, {' + '.join(shares) or result._study.request.objective}, is {result.objective:,.9g}."


def _before_and_after(result: "PlaceResult") -> Facts:
    checked = result._verdict.checked
    problem = result._study.problem
    if checked and checked.course and problem.profile:
        before, after = course_tables.headline(problem.profile.base), course_tables.headline(checked.course)
    else:
        assert checked is not None and checked.solution is not None
        before, after = tables.headline(problem.base), tables.headline(checked.solution)
    return Facts({name: (before.get(name, 0.0), after.get(name, 0.0)) for name in before | after}, ("Before", "After"))


def _snapshot(result: "PlaceResult") -> list[Block]:
    if (own := result.snapshot) is None:
        return []
    text = (
        f"At the case's own load and at full output, the least loss comes from {own['plan']}. "
        "That promises to "
        f"save {own['promised_saving_pct']:.1f} % of the loss. Over the profile it loses {own['loss_kwh']:,.3f} kWh, "
        f"a saving of {own['real_saving_pct']:.1f} %"
    )
    hours = own["time_outside_limits_h"]
    return [
        Heading("The snapshot plan"),
        Paragraph(text + f", and breaks a limit for {hours:,.6g} hours" * (hours > 0) + "."),
    ]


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
