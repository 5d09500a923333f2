"""A reconfiguration result as a summary and as the pages of its report."""

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import before_and_after, closing_of_solve, convergence_page
from planner.operation.pictures import limit_paragraphs, over_time
from planner.studies.place import api as place
from planner.studies.reconfigure.result import ReconfigureResult
from reports.document import Block, Chart, Heading, Page, Paragraph, Picture, Table
from reports.labels import header


@documents.summary.register
def summary(result: ReconfigureResult) -> list[Block]:
    if result.loss_kw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    blocks = [
        *_answer(result),
        *_steps(result),
        before_and_after(result._details.before, result._details.after),
        *_money(result),
    ]
    return [*blocks, *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: ReconfigureResult) -> list[Page]:
    details = result._details
    buses = Table(result.buses)
    voltage = _voltage_chart(buses)
    periods = over_time(result.periods)
    pictures: list[Picture] = [*details.diagrams, *periods.charts, voltage]
    return [
        Page("Summary", _first_page(result), pictures, f"Switching for {result.case}"),
        *_switchings_pages(result),
        *periods.pages,
        Page("Buses", [buses], [voltage]),
        Page("Branches", [Table(result.branches)]),
        convergence_page(result, header(details.columns.value)),
    ]


@documents.main_picture.register
def main_picture(result: ReconfigureResult) -> Picture:
    return result._details.diagrams[0]


def _voltage_chart(buses: Table) -> Chart:
    """By bus, since switching changes each bus's distance from the source."""
    series = [name for name in buses.frame if name.startswith("v_") and name not in ("v_min_pu", "v_max_pu")]
    return Chart("voltage", "Voltage profile", buses, "bus", series, "Voltage (pu)")


def _first_page(result: ReconfigureResult) -> list[Block]:
    has_answer = result.loss_kw is not None
    blocks: list[Block] = [Paragraph(result.message, strong=True)]
    if has_answer:
        blocks = _answer(result)
        if result.switchings:
            blocks += [Heading("What to switch"), *_steps(result)]
        blocks += [
            Heading("Before and after"),
            before_and_after(result._details.before, result._details.after),
            *_money(result),
        ]
    if has_answer or result.violations:
        blocks += [Heading("Limits"), *limit_paragraphs(result.violations, result.notes)]
    return blocks + closing_of_solve(result, result._details.columns.bound)


def _answer(result: ReconfigureResult) -> list[Block]:
    blocks: list[Block] = [Paragraph(_headline(result), strong=True), Paragraph(result.message)]
    if result._details.objective:
        blocks.append(Paragraph(f"The objective, {result._details.objective}, is {result.objective:,.9g}."))
    if not result.plan.empty:
        blocks.append(Table(result.plan))
    if not result.open.empty:
        names = ", ".join(f"{row.from_bus}-{row.to_bus}" for row in result.open.itertuples())
        blocks.append(Paragraph(f"These branches are then open: {names}."))
    return blocks


def _headline(result: ReconfigureResult) -> str:
    before, after, measure = result.base_loss_kw, result.loss_kw or 0.0, "kW"
    if result.base_loss_kwh is not None:
        before, after = result.base_loss_kwh, result.loss_kwh or 0.0
        measure = f"kWh over {result._details.profile_name}"
    changes = []
    if result.switchings:
        changes.append(_counted(result.switchings, "switching"))
    if not result.plan.empty:
        changes.append(f"{_counted(len(result.plan), 'unit')} ({result.plan['p_kw'].sum():,.0f} kW)")
    if not changes:
        return f"Leave {result.case} as it is, with a loss of {after:,.3f} {measure}."
    verb = "cut" if after <= before else "raise"
    if (result.switchings or 0) + len(result.plan) == 1:
        verb += "s"
    change = f" ({100 * (after / before - 1):+.1f} %)" if before > 0 else ""
    subject = " and ".join(changes)
    return f"{subject} {verb} the loss of {result.case} from {before:,.3f} to {after:,.3f} {measure}{change}."


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def _steps(result: ReconfigureResult) -> list[Block]:
    if result.switching.empty:
        return []
    text = "Switch in this order, and no load is dropped. The figures are those after each step"
    text += "." if result.plan.empty else ", with the new units running."
    return [Paragraph(text), Table(_in_words(result.switching).fillna({"first_close": ""}))]


def _in_words(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(within_limits=frame["within_limits"].map({True: "yes", False: "no", None: "not checked"}))


def _money(result: ReconfigureResult) -> list[Block]:
    """Money is shown only at prices that the user had a hand in, or where it is the aim."""
    money = result._details.money
    if result.objectives is None or not (money.prices.is_any_given or money.is_aim):
        return []
    return place.money_blocks(money, result.objectives, result.payback_years, has_units=not result.plan.empty)


def _switchings_pages(result: ReconfigureResult) -> list[Page]:
    if result.by_switchings.empty:
        return []
    table = Table(_in_words(result.by_switchings))
    loss = "loss_kw" if result.loss_kwh is None else "loss_kwh"
    chart = Chart("switchings", "Loss against the number of switchings", table, "switchings", [loss], header(loss))
    text = "The best configuration found for each number of switchings. Only the last is bounded."
    if not result.plan.empty:
        text += " The new units are the same in every row."
    return [Page("Number of switchings", [Paragraph(text), table], [chart])]
