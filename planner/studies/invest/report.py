"""An investment result as a summary and as the pages of its report."""

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing_of_solve, convergence_page, first_units
from planner.operation.pictures import MOST_PERIODS_CHARTED, limit_paragraphs, over_time
from planner.operation.voltage_profile import voltage_chart
from planner.studies.invest.result import InvestResult, money
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table

UNITS_IN_SUMMARY = 12
VIOLATIONS_IN_SUMMARY = 5
POWER_COLUMNS = ("load_kw", "source_kw", "solar_kw", "wind_kw", "firm_kw", "storage_kw", "curtailed_kw")


@documents.summary.register
def summary(result: InvestResult) -> list[Block]:
    notes = [Paragraph(note) for note in (*result.binding, *result.notes)]
    if result.objective is None:
        unmet = limit_paragraphs(result.violations, [], VIOLATIONS_IN_SUMMARY) if result.violations else []
        return [Paragraph(result.message, strong=True), *unmet, *notes]
    blocks: list[Block] = [Paragraph(_finding(result), strong=True), Paragraph(result.message)]
    if not result.plan.empty:
        blocks += [Heading("What to build"), *first_units(_plan_table(result), UNITS_IN_SUMMARY)]
        blocks += [Heading("What it is worth"), _worth(result)]
    costs = result.costs[result.costs[["building_nothing", "this_plan"]].abs().max(axis=1) >= 0.5]
    return [*blocks, Heading(_in_currency("Cost per year", result)), Table(_as_money(costs)), *notes]


@documents.pages.register
def pages(result: InvestResult) -> list[Page]:
    blocks = [*summary(result), *closing_of_solve(result, "bound_per_year")]
    title = f"Investment in {result.case}"
    tables = result._tables
    if tables is None:
        return [Page("Summary", blocks, title=title)]
    found = [Page("Summary", blocks, [tables.diagram], title)]
    if not result.plan.empty:
        found += [Page("Plan", [Table(_plan_table(result))]), _cash_flow_page(result), _sensitivity_page(result)]
    if len(result.operation) > 1:
        found.append(_day_page(result))
    if len(result.operation) == 1 or len(result.operation) > len(result._charted_day):
        charts = over_time(tables.periods).charts if len(tables.periods) > MOST_PERIODS_CHARTED else []
        found.append(Page("Periods", [Table(result.operation)], charts))
    if not result.plan.empty:
        found.append(Page("Dispatch", [Table(result.dispatch)]))
    buses = Table(tables.buses)
    found += [Page("Buses", [buses], [voltage_chart(tables.diagram)]), Page("Branches", [Table(tables.branches)])]
    if not result.convergence.empty:
        found.append(convergence_page(result, _in_currency("Cost per year", result)))
    return found


def _finding(result: InvestResult) -> str:
    assert result.objective is not None and result.saving is not None
    cost, base_cost = money(result.objective, result.currency), money(result.base_cost, result.currency)
    if result.plan.empty:
        verdict = "Nothing pays" if result.status == "optimal" else "Nothing was found that pays"
        return f"{verdict} in {result.case}, so build nothing. The cost stays at {cost} a year."
    parts = []
    for name, units in result.plan.groupby("technology", sort=False):
        size = f"{units['p_kw'].sum():,.1f} kW" if units["p_kw"].any() else f"{units['q_kvar'].sum():,.1f} kvar"
        place = f"bus {units['bus'].iloc[0]}" if len(units) == 1 else f"{len(units)} buses"
        parts.append(f"{size} of {name} at {place}")
    what = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    change = money(abs(result.saving), result.currency)
    if result.saving < 0:
        return (
            f"To meet the limits, build {what}. That costs {change} a year more than building nothing: "
            f"{cost} against {base_cost}."
        )
    return f"Build {what}. That saves {change} a year: the cost falls from {base_cost} to {cost}."


def _worth(result: InvestResult) -> Facts:
    assert result.capital is not None and result.npv is not None and result.saving is not None
    terms = f"over {len(result.cash_flow) - 1} years at {100 * result.interest:g} %"
    running_saving = result.cash_flow["running_saving"].iloc[-1]
    facts: dict[str, object] = {
        "capital": money(result.capital, result.currency),
        "saving_in_running_costs": f"{money(running_saving, result.currency)} a year",
        "saving_after_repaying_capital": f"{money(result.saving, result.currency)} a year",
        "net_present_value": f"{money(result.npv, result.currency)} {terms}",
        "internal_rate_of_return": "none" if result.irr is None else f"{100 * result.irr:,.1f} %",
        "payback": "never" if result.payback_years is None else f"{result.payback_years:,.1f} years",
    }
    if result.curtailed_kwh:
        facts["energy_curtailed"] = f"{result.curtailed_kwh:,.0f} kWh a year"
    return Facts(facts)


def _plan_table(result: InvestResult) -> pd.DataFrame:
    names = {"capital": "capital_money", "output_kwh": "yearly_output_kwh", "curtailed_kwh": "yearly_curtailed_kwh"}
    table = result.plan.rename(columns=names)
    return table.loc[:, (table != 0).any()]


def _as_money(frame: pd.DataFrame) -> pd.DataFrame:
    """Every column but the first holds amounts, which are shown without decimals."""
    return frame.rename(columns={name: f"{name}_money" for name in frame.columns[1:]})


def _in_currency(text: str, result: InvestResult) -> str:
    return f"{text} ({result.currency})" if result.currency else text


def _cash_flow_page(result: InvestResult) -> Page:
    table, y_title = Table(_as_money(result.cash_flow)), _in_currency("Cash flow", result)
    note = Paragraph("Against building nothing, at constant prices. A unit that wears out is bought again.")
    yearly = Chart("cash_flow", "Cash flow by year", table, "year", ["net_cash_flow_money"], y_title, "bar")
    totals = ["cumulative_money", "cumulative_discounted_money"]
    running = Chart("cumulative", "Cash flow to date", table, "year", totals, y_title)
    return Page("Cash flow", [note, table], [yearly, running])


def _sensitivity_page(result: InvestResult) -> Page:
    table = Table(_as_money(result.sensitivity))
    note = Paragraph("The yearly saving of this plan, run as it is, when one group of prices changes.")
    series = list(table.frame)[1:]
    y_title = _in_currency("Saving per year", result)
    chart = Chart("sensitivity", "How the saving moves with prices", table, "change_pct", series, y_title)
    return Page("Sensitivity", [note, table], [chart] if series else [])


def _day_page(result: InvestResult) -> Page:
    day = result.operation.iloc[result._charted_day]
    table = Table(day)
    note = "Storage is positive while it discharges, and the source while the network imports."
    if len(day) < len(result.operation):
        note = f"This is the day on which the new units work hardest. {note}"
    series = [name for name in POWER_COLUMNS if name in day]
    charts = [Chart("operation", "A day's operation", table, "period", series, "Power (kW)")]
    if "state_of_charge_pct" in day:
        series = ["state_of_charge_pct"]
        charts.append(Chart("state_of_charge", "State of charge", table, "period", series, "State of charge (%)"))
    return Page("A day", [Paragraph(note), table], charts)
