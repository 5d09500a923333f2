"""A Pareto front as a summary and as the pages of its report."""

import numpy as np
import pandas as pd

from networks.arguments import mention
from planner.framework import documents
from planner.framework.report_parts import closing
from planner.studies.pareto.result import ParetoResult
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table
from reports.labels import header

POINTS_IN_SUMMARY = 9
SERIES_NAMES = {"other": "Exact front", "front": "Front", "compromise": "Compromise"}


@documents.summary.register
def summary(result: ParetoResult) -> list[Block]:
    blocks: list[Block] = [Paragraph(f"{result.case}: {result.message}")]
    if result.compromise is None:
        return blocks
    spread = np.linspace(0, len(result.front) - 1, POINTS_IN_SUMMARY).round().astype(int)
    shown = sorted({*spread, result.compromise})
    blocks.append(Table(_front_table(result).iloc[shown]))
    if len(shown) < len(result.front):
        blocks.append(Paragraph(f"The other points are in the report ({mention('output')}) and the JSON."))
    return [*blocks, *_compromise(result), _indicators(result), *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: ParetoResult) -> list[Page]:
    title = f"Trade-offs of {result.case}"
    opening = Paragraph(result.message, strong=True)
    ending = closing(
        result, status=result.status, method=result.method, seed=result.seed, evaluations=result.evaluations
    )
    if result.compromise is None:
        return [Page("Summary", [opening, *ending], title=title)]

    table = _front_table(result)
    basis = "the exact front's" if result._details.exact_front else "this front's"
    blocks = [
        opening,
        *_compromise(result),
        Facts(table.loc[result.compromise, result._details.columns].to_dict()),
        Heading("Indicators"),
        Paragraph(f"Each objective is scaled from 0 at {basis} best to 1 at its worst."),
        _indicators(result),
        *map(Paragraph, result.notes),
        *ending,
    ]
    chart_data, charts = _charts(result, table)
    return [
        Page("Summary", blocks, charts, title),
        Page("Front", [Table(table)]),
        Page("Plans", [Table(result.plans)]),
        Page("Chart data", [chart_data]),
    ]


def _front_table(result: ParetoResult) -> pd.DataFrame:
    table = pd.DataFrame(result.front["objectives"].tolist(), columns=result._details.columns)
    table.insert(0, "point", table.index + 1)
    table["gap_pct"] = 100 * result.front["gap"].astype(float)
    notes = np.where(table.index == result.compromise, "compromise", "")
    return table.dropna(axis=1, how="all").assign(note=notes)


def _compromise(result: ParetoResult) -> list[Block]:
    assert result.compromise is not None
    number = result.compromise + 1
    opening = Paragraph(f"The compromise, point {number}, is the nearest to the best of every objective.")
    plan = result.plans[result.plans["point"] == number].drop(columns="point")
    if len(plan) == 0:
        return [opening, Paragraph("It builds nothing.")]
    return [opening, Table(plan)]


def _indicators(result: ParetoResult) -> Facts:
    return Facts({name: value for name, value in result.indicators.items() if value is not None})


def _charts(result: ParetoResult, table: pd.DataFrame) -> tuple[Table, list[Chart]]:
    """Each other objective against the first. A chart's series share one column for that."""
    columns = result._details.columns
    x_column, *y_columns = columns
    series = {}
    if result._details.exact_front:
        series["other"] = pd.DataFrame(result._details.exact_front, columns=columns)
    series["front"] = table[columns]
    series["compromise"] = table.loc[[result.compromise], columns]

    frames = []
    headers: dict[str, str] = {}
    for kind, points in series.items():
        renamed = {column: f"{kind}_{column}" for column in y_columns}
        frames.append(points.rename(columns=renamed))
        headers |= dict.fromkeys(renamed.values(), SERIES_NAMES[kind])
    data = Table(pd.concat(frames, ignore_index=True), headers=headers)

    charts = []
    for number, column in enumerate(y_columns, start=1):
        drawn = [f"{kind}_{column}" for kind in series]
        charts.append(Chart(f"front-{number}", "The trade-off", data, x_column, drawn, header(column), "points"))
    return data, charts
