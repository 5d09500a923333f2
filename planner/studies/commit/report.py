"""A commitment result as a summary and as the pages of its report."""

from dataclasses import replace

import numpy as np
import pandas as pd

from networks.arrays import Floats
from planner.framework import documents
from planner.framework.report_parts import closing_of_solve, convergence_page, first_units
from planner.studies.commit.result import CommitResult
from reports.document import Block, Chart, Facts, Page, Paragraph, Table, Timeline

UNITS_IN_SUMMARY = 12
HOURS_IN_SUMMARY = 72
STACKED_UNITS = 10
VIOLATIONS_IN_REPORT = 48


@documents.summary.register
def summary(result: CommitResult) -> list[Block]:
    if result.on is None:
        return [Paragraph(f"{result.case}: {result.message}")]
    states = [_states_as_text(on) for on in result.on]
    units = result.by_unit[["unit", "energy_mwh"]].assign(on_by_hour=states)
    opening = Paragraph(f"Commitment of {result.case}. {result.message}")
    return [opening, _totals(result), *first_units(units, UNITS_IN_SUMMARY)]


@documents.pages.register
def pages(result: CommitResult) -> list[Page]:
    title = f"Unit commitment for {result.case}"
    opening = Paragraph(result.message, strong=True)
    closing = [*map(Paragraph, result.notes), *closing_of_solve(result, "bound_cost")]
    if result.on is None:
        shown = result.violations[:VIOLATIONS_IN_REPORT]
        unmet = [Paragraph(f"Not met in {violation.message}.") for violation in shown]
        return [Page("Summary", [opening, *unmet, *closing], title=title)]

    stack = _stack_table(result)
    on_off = Timeline("on-off", "Hours on, by unit", result.units, result.on, "Hour")
    return [
        Page("Summary", [opening, _totals(result), *closing], [_stack_chart(stack), on_off], title),
        _schedule_page(result),
        _hours_page(result),
        Page("Units", [Table(result.by_unit)]),
        Page("Chart data", [stack]),
        convergence_page(result, "Cost"),
    ]


def _states_as_text(on: list[bool]) -> str:
    return "".join("#" if is_on else "." for is_on in on[:HOURS_IN_SUMMARY])


def _totals(result: CommitResult) -> Facts:
    return Facts(
        {
            "total_cost": result.objective,
            "fuel_cost": result.fuel_cost,
            "startup_cost": result.startup_cost,
            "starts": int(result.by_unit["starts"].sum()),
        }
    )


def _schedule_page(result: CommitResult) -> Page:
    outputs_mw = np.array([*(result.output_mw or ()), *(result.renewable_output_mw or ())])
    table = _outputs_table(result.units + result.renewables, outputs_mw)
    return Page("Schedule", [replace(table, shade_positive=True)])


def _hours_page(result: CommitResult) -> Page:
    hours = Table(result.hours)
    reserve = Chart("reserve", "Spinning reserve", hours, "hour", ["reserve_mw"], "MW", guides=["reserve_needed_mw"])
    costs = Chart("costs", "Cost by hour", hours, "hour", ["fuel_cost", "startup_cost"], "Cost", "stack")
    return Page("Hours", [hours], [reserve, costs])


def _outputs_table(names: list[str], outputs_mw: Floats) -> Table:
    """A row for each hour and a column for each unit."""
    headers = {f"unit{index}_mw": f"Unit {name}" for index, name in enumerate(names)}
    frame = pd.DataFrame(outputs_mw.T, columns=list(headers))
    frame.insert(0, "hour", np.arange(1, len(frame) + 1))
    return Table(frame, headers=headers)


def _stack_table(result: CommitResult) -> Table:
    """The units that give the most energy, each on its own, and the others together."""
    outputs_mw = np.array(result.output_mw)
    most_energy_first = np.argsort(-outputs_mw.sum(axis=1), kind="stable")
    shown = most_energy_first[:STACKED_UNITS]
    others = most_energy_first[STACKED_UNITS:]
    table = _outputs_table([result.units[unit] for unit in shown], outputs_mw[shown])
    if len(others):
        table.frame["other_units_mw"] = outputs_mw[others].sum(axis=0)
    if result.renewable_output_mw:
        table.frame["renewables_mw"] = np.sum(result.renewable_output_mw, axis=0)
    table.frame["demand_mw"] = result.hours["demand_mw"]
    return table


def _stack_chart(stack: Table) -> Chart:
    layers = [column for column in stack.frame.columns if column not in ("hour", "demand_mw")]
    return Chart("schedule", "Output against demand", stack, "hour", layers, "MW", "stack", ["demand_mw"])
