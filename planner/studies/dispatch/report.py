"""A dispatch result as a summary and as the pages of its report."""

from planner.framework import documents
from planner.framework.report_parts import closing_of_solve, convergence_page, first_units
from planner.studies.dispatch.result import DispatchResult
from reports.document import Block, Chart, Facts, Page, Paragraph, Table

UNITS_IN_SUMMARY = 15
MAIN_COLUMNS = ["unit", "output_mw", "held_by"]


@documents.summary.register
def summary(result: DispatchResult) -> list[Block]:
    if result.output_mw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    opening = Paragraph(f"Dispatch of {result.case}. {result.message}")
    units = first_units(result.schedule[MAIN_COLUMNS], UNITS_IN_SUMMARY)
    return [opening, _totals(result), *units, *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: DispatchResult) -> list[Page]:
    title = f"Dispatch of {result.case}"
    opening = Paragraph(result.message, strong=True)
    notes = [Paragraph(note) for note in result.notes]
    closing = closing_of_solve(result, "bound")
    if result.output_mw is None:
        return [Page("Summary", [opening, *notes, *closing], title=title)]
    units = Table(result.schedule)
    main_columns = Table(result.schedule[MAIN_COLUMNS])
    chart = Chart("dispatch", "Output and spare capacity", units, "unit", ["output_mw", "spare_mw"], "MW", "stack")
    return [
        Page("Summary", [opening, _totals(result), *notes, main_columns, *closing], [chart], title),
        Page("Units", [units]),
        convergence_page(result, "Objective"),
    ]


def _totals(result: DispatchResult) -> Facts:
    facts: dict[str, float | None] = {"demand_mw": result.demand_mw}
    if result._has_losses:
        facts["loss_mw"] = result.loss_mw
    facts["fuel_cost_per_h"] = result.fuel_cost
    facts[result._emission_column] = result.emission
    if result.penalty_factor is not None:
        facts["penalty_factor"] = result.penalty_factor
        facts["combined_cost_per_h"] = result.objective
    if result._objective_is_money:
        facts["marginal_price_per_mwh"] = result.marginal_price
    else:
        facts["marginal_emission_per_mwh"] = result.marginal_price
    return Facts({name: value for name, value in facts.items() if value is not None})
