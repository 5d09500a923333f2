"""A dispatch result as a summary and as the pages of its report."""

from typing import TYPE_CHECKING

from planner.framework.report_parts import closing_of_solve, convergence_page, first_units
from reports.document import Block, Chart, Facts, Page, Paragraph, Table

if TYPE_CHECKING:
    from planner.studies.dispatch.result import DispatchResult

UNITS_IN_SUMMARY = 15
MAIN_COLUMNS = ["unit", "output_mw", "held_by"]


def summary(result: "DispatchResult") -> list[Block]:
    if result.output_mw is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    opening = Paragraph(f"Dispatch of {result.case}. {result.message}")
    units = first_units(result.schedule[MAIN_COLUMNS], UNITS_IN_SUMMARY)
    return [opening, _totals(result), *units, *map(Paragraph, result.notes)]


def pages(result: "DispatchResult") -> list[Page]:
    title, opening = f"Dispatch of {result.case}", Paragraph(result.message, strong=True)
    notes, closing = map(Paragraph, result.notes), closing_of_solve(result, "bound")
    if result.output_mw is None:
        return [Page("Summary", [opening, *notes, *closing], title=title)]
    units = Table(result.schedule)
    chart = Chart("dispatch", "Output and spare capacity", units, "unit", ["output_mw", "spare_mw"], "MW", "stack")
    return [
        Page(
            "Summary",
            [opening, _totals(result), *notes, Table(result.schedule[MAIN_COLUMNS]), *closing],
            [chart],
            title,
        ),
        Page("Units", [units]),
        convergence_page(result, "Objective"),
    ]


def _totals(result: "DispatchResult") -> Facts:
    problem = result._problem
    facts = {
        "demand_mw": result.demand_mw,
        "loss_mw": result.loss_mw if problem.fleet.has_losses else None,
        "fuel_cost_per_h": result.fuel_cost,
        problem.fleet.emission_column: result.emission,
        "penalty_factor": result.penalty_factor,
        "combined_cost_per_h": result.objective if result.penalty_factor is not None else None,
        "marginal_price_per_mwh" if problem.fuel_weight else "marginal_emission_per_mwh": result.marginal_price,
    }
    return Facts({name: value for name, value in facts.items() if value is not None})
