"""A placement result as a summary and as the pages of its report."""

from dataclasses import replace

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import BEFORE_AND_AFTER, before_and_after, closing_of_solve, convergence_page
from planner.operation.pictures import limit_paragraphs, over_time
from planner.operation.ranking import ranking_chart, ranking_table
from planner.operation.voltage_profile import voltage_chart
from planner.studies.place.money import Money
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED
from planner.studies.place.problem.prices import FIGURES, PRICES_IN
from planner.studies.place.result import PlaceResult
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Picture, Table
from reports.labels import header


@documents.summary.register
def summary(result: PlaceResult) -> list[Block]:
    if result.loss_kw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    blocks = [*_answer(result), before_and_after(result._details.before, result._details.after)]
    if not result._details.aims_at_loss or result._details.money.prices.is_any_given:
        blocks += [block for block in _money_and_stability(result) if not isinstance(block, Heading)]
    return [*blocks, *_snapshot_plan(result), *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: PlaceResult) -> list[Page]:
    details = result._details
    buses = Table(result.buses)
    voltage = voltage_chart(details.diagram)
    ranking = ranking_table(result.ranking)
    periods = over_time(result.periods)
    pictures: list[Picture] = [details.diagram, *periods.charts, voltage]
    return [
        Page("Summary", _first_page(result), pictures, f"Distributed generation for {result.case}"),
        *periods.pages,
        Page("Buses", [buses], [voltage]),
        Page("Branches", [Table(result.branches)]),
        Page("Ranking", [ranking], [ranking_chart(ranking)]),
        convergence_page(result, header(details.columns.value)),
        *_follow_up_pages(result),
        Page("Prices", _prices(result)),
    ]


@documents.main_picture.register
def main_picture(result: PlaceResult) -> Picture:
    return result._details.diagram


def _first_page(result: PlaceResult) -> list[Block]:
    has_plan = result.loss_kw is not None
    blocks: list[Block] = [Paragraph(result.message, strong=True)]
    if has_plan:
        blocks = [
            *_answer(result),
            Heading("Before and after"),
            before_and_after(result._details.before, result._details.after),
            *_snapshot_plan(result),
            *_money_and_stability(result),
        ]
    if has_plan or result.violations:
        blocks += [Heading("Limits"), *limit_paragraphs(result.violations, result.notes)]
    return blocks + closing_of_solve(result, result._details.columns.bound)


def _answer(result: PlaceResult) -> list[Block]:
    aims_at_loss = result._details.aims_at_loss
    message = [Paragraph(result.message)]
    if not aims_at_loss:
        message.append(Paragraph(_objective_sentence(result)))
    if result.plan.empty:
        aim = "its loss" if aims_at_loss else "the objective"
        headline = f"Build nothing on {result.case}: no unit was found that cuts {aim}."
        return [Paragraph(headline, strong=True), *message]
    return [Paragraph(_headline(result), strong=True), *message, Table(result.plan)]


def _headline(result: PlaceResult) -> str:
    details = result._details
    if result.base_loss_kwh is None:
        before, after = result.base_loss_kw, result.loss_kw or 0.0
        measure, noun = "kW", "unit"
    else:
        before, after = result.base_loss_kwh, result.loss_kwh or 0.0
        measure, noun = f"kWh over {details.profile_name}", f"{details.technology} unit"
    total_kw = result.plan["p_kw"].sum()
    verb = "cut" if after <= before else "raise"
    if len(result.plan) == 1:
        subject = f"One {noun} of {total_kw:,.0f} kW {verb}s"
    else:
        subject = f"{len(result.plan)} {noun}s, {total_kw:,.0f} kW in all, {verb}"
    change = f" ({100 * (after / before - 1):+.1f} %)" if before > 0 else ""
    return f"{subject} the loss of {result.case} from {before:,.3f} to {after:,.3f} {measure}{change}."


def _objective_sentence(result: PlaceResult) -> str:
    name = result._details.question.objective
    if result.weights:
        weights = zip(WEIGHED, result.weights, strict=True)
        name = " + ".join(f"{weight:.3g} {objective}" for objective, weight in weights if weight)
    money = result._details.money
    value = f"{result.objective:,.9g}"
    if money.is_aim and len(money.aims) == 1:
        value = f"{value} {money.prices.currency} a year" if money.prices.currency else f"{value} a year"
    caveat = money.brief_caveat(money.aims) if money.prices.is_any_given else money.caveat(money.aims)
    return f"The objective, {name}, is {value}. {caveat}".strip()


def _money_and_stability(result: PlaceResult) -> list[Block]:
    """A summary shows money only at prices that the user had a hand in."""
    money = result._details.money
    assert result.objectives is not None
    if not _has_stability_index(result):
        return [Heading("Money"), *_money(result)] if money.prices.is_any_given else []
    if money.prices.is_any_given:
        return [Heading("Money and stability"), *_money(result)]
    margins = (money.before["stability_margin"], result.objectives["stability_margin"])
    return [Heading("Stability"), Facts({"stability_margin": margins}, BEFORE_AND_AFTER)]


def _has_stability_index(result: PlaceResult) -> bool:
    return pd.notna(result._details.money.before["stability_index"])


def _money(result: PlaceResult) -> list[Block]:
    assert result.objectives is not None
    return money_blocks(result._details.money, result.objectives, result.payback_years, has_units=not result.plan.empty)


def money_blocks(money: Money, after: dict[str, float], payback_years: float | None, *, has_units: bool) -> list[Block]:
    facts: dict[str, object] = {name: (money.before[name], after[name]) for name in after if name != "stability_index"}
    if pd.isna(money.before["stability_index"]):
        del facts["stability_margin"]
    if has_units:
        facts["payback_years"] = (None, "never" if payback_years is None else payback_years)
    blocks: list[Block] = [Facts(facts, BEFORE_AND_AFTER)]
    if money.prices.currency:
        blocks.append(Paragraph(f"Money is in {money.prices.currency}."))
    caveat = money.caveat(list(PRICES_IN))
    if caveat:
        blocks.append(Paragraph(caveat))
    return blocks


def _prices(result: PlaceResult) -> list[Block]:
    details = result._details
    prices = details.money.prices
    rows = {name: (getattr(prices, name), "Xie 2018" if name in prices.defaulted else "given") for name in FIGURES}
    blocks: list[Block] = [
        Heading("Prices"),
        Paragraph("Purchases include the energy lost."),
        Facts(rows, ("Value", "Source")),
    ]
    if result.objectives is not None:
        blocks += [Heading("The plan at these prices"), *_money(result)]
    if details.scales is None:
        return blocks
    scales = zip(WEIGHED, details.scales.best.tolist(), details.scales.worst.tolist(), strict=True)
    weighed = {COLUMNS[name]: (best, worst) for name, best, worst in scales}
    if not _has_stability_index(result):
        del weighed["stability_index"]
    ranges = Facts(weighed, ("Best", "Worst"))
    basis = f"The mix scales each by its {details.question.normalise}, over the plans that are best for one alone."
    return [*blocks, Heading("Weights and scales"), Paragraph(basis), ranges]


def _snapshot_plan(result: PlaceResult) -> list[Block]:
    snapshot = result.snapshot
    if snapshot is None:
        return []
    text = (
        f"At the case's own load and at full output, the least loss comes from {snapshot['plan']}. "
        f"That promises to save {snapshot['promised_saving_pct']:.1f} % of the loss. "
        f"Over the profile it loses {snapshot['loss_kwh']:,.3f} kWh, a saving of {snapshot['real_saving_pct']:.1f} %"
    )
    if snapshot["time_outside_limits_h"] > 0:
        text += f", and breaks a limit for {snapshot['time_outside_limits_h']:,.6g} hours"
    if snapshot.get("was_cut_short"):
        text += ". The search for that plan ran out of time, so another run may find a better one"
    return [Heading("The snapshot plan"), Paragraph(f"{text}.")]


def _follow_up_pages(result: PlaceResult) -> list[Page]:
    if result._follow_up is None:
        return []
    with result._follow_up.sharing_solvers():
        pages = _pages_of_tables(result)
    cautions = [Paragraph(caution) for caution in sorted(result._follow_up.cautions)]
    return [replace(page, blocks=[*page.blocks, *cautions]) for page in pages]


def _pages_of_tables(result: PlaceResult) -> list[Page]:
    found = []
    sites = [
        *_section(
            "The next-best sets of sites", "Each is sized afresh. The extra is against this plan.", result.alternatives
        ),
        *_section("If a chosen site cannot be had", "The best plan without that bus.", result.without_site),
    ]
    if sites:
        found.append(Page("Alternatives", sites))

    column = result._details.columns.value
    by_units = Table(result.by_units)
    title = f"{header(column, with_unit=False)} against the number of units"
    found.append(
        Page("Number of units", [by_units], [Chart("units", title, by_units, "units", [column], header(column))])
    )

    methods = result.comparison.dropna(axis=1, how="all")
    basis = "There is no bound to measure them against."
    if "above_bound_pct" in methods:
        basis = "The bound is that for the best sites among all that are allowed."
    found.append(Page("Methods", _section("The same problem by simpler methods", basis, methods)))
    return found


def _section(heading: str, explanation: str, frame: pd.DataFrame) -> list[Block]:
    if frame.empty:
        return []
    return [Heading(heading), Paragraph(explanation), Table(frame)]
