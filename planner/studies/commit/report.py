"""A commitment result as a summary and as the pages of its report."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from planner.framework.report_parts import closing_of_solve, convergence_page, first_units
from reports.document import Block, Chart, Facts, Page, Paragraph, Table, Timeline

if TYPE_CHECKING:
    from planner.studies.commit.result import CommitResult

UNITS_IN_SUMMARY = 12
HOURS_IN_SUMMARY = 72
STACKED_UNITS = 10
VIOLATIONS_IN_REPORT = 48


def summary(result: "CommitResult") -> list[Block]:
    if result.on is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    states = ["".join(".#"[running] for running in hours[:HOURS_IN_SUMMARY]) for hours in result.on]
    units = result.by_unit[["unit", "energy_mwh"]].assign(on_by_hour=states)
    opening = Paragraph(f"Commitment of {result.case}. {result.message}")
    return [opening, _totals(result), *first_units(units, UNITS_IN_SUMMARY)]


def pages(result: "CommitResult") -> list[Page]:
    title, opening = f"Unit commitment for {result.case}", Paragraph(result.message, strong=True)
    closing = [*map(Paragraph, result.notes), *closing_of_solve(result, "bound_cost")]
    if result.on is None:
        unmet = [
            Paragraph(f"Not met in {violation.message}.") for violation in result.violations[:VIOLATIONS_IN_REPORT]
        ]
        return [Page("Summary", [opening, *unmet, *closing], title=title)]
    outputs = np.array([*(result.output_mw or ()), *(result.renewable_output_mw or ())])
    hours, stack = Table(result.hours), _stack(result, outputs)
    stacked = Chart(
        "schedule", "Output against demand", stack, "hour", list(stack.frame)[1:-1], "MW", "stack", ["demand_mw"]
    )
    on_off = Timeline("on-off", "Hours on, by unit", result.units, result.on, "Hour")
    schedule = _outputs_table(result.units + result.renewables, outputs, {})
    reserve = Chart("reserve", "Spinning reserve", hours, "hour", ["reserve_mw"], "MW", guides=["reserve_needed_mw"])
    costs = Chart("costs", "Cost by hour", hours, "hour", ["fuel_cost", "startup_cost"], "Cost", "stack")
    return [
        Page("Summary", [opening, _totals(result), *closing], [stacked, on_off], title),
        Page("Schedule", [schedule]),
        Page("Hours", [hours], [reserve, costs]),
        Page("Units", [Table(result.by_unit)]),
        Page("Chart data", [stack]),
        convergence_page(result, "Cost"),
    ]


def _totals(result: "CommitResult") -> Facts:
    return Facts(
        {
            "total_cost": result.objective,
            "fuel_cost": result.fuel_cost,
            "startup_cost": result.startup_cost,
            "starts": int(result.by_unit["starts"].sum()),
        }
    )


def _outputs_table(names: list[str], outputs_mw: np.ndarray, more: dict[str, object]) -> Table:
    headers = {f"unit{place}_mw": f"Unit {name}" for place, name in enumerate(names)}
    columns = {"hour": np.arange(1, outputs_mw.shape[1] + 1), **dict(zip(headers, outputs_mw, strict=True)), **more}
    return Table(pd.DataFrame(columns), headers=headers, shade_positive=not more)


def _stack(result: "CommitResult", outputs_mw: np.ndarray) -> Table:
    """The units that give the most energy, each on its own, and the others together."""
    thermal, green = outputs_mw[: len(result.units)], outputs_mw[len(result.units) :]
    order = np.argsort(-thermal.sum(axis=1), kind="stable")
    shown, rest = order[:STACKED_UNITS], order[STACKED_UNITS:]
    more: dict[str, object] = {
        name: part.sum(axis=0)
        for name, part in (("other_units_mw", thermal[rest]), ("renewables_mw", green))
        if len(part)
    }
    return _outputs_table(
        [result.units[unit] for unit in shown], thermal[shown], more | {"demand_mw": result.hours["demand_mw"]}
    )
