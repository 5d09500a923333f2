"""A hosting result as a summary and as the pages of its report."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.operation.diagrams import bus_figures
from planner.studies.hosting.result import LIMITS_IN_WORDS, HostingResult
from planner.studies.hosting.unrated import over_in_words
from reports.document import Block, Diagram, Heading, Page, Paragraph, Table

BUSES_IN_SUMMARY = 12
VIOLATIONS_IN_SUMMARY = 5


@documents.summary.register
def summary(result: HostingResult) -> list[Block]:
    blocks: list[Block] = [Paragraph(result.message, strong=True)]
    blocks += [Paragraph(f"Not met: {violation.message}.") for violation in result.violations[:VIOLATIONS_IN_SUMMARY]]
    table = _capacity_table(result)
    if "capacity_kw" in table:
        weakest_first = result.capacity["p_kw"].sort_values(kind="stable").index
        blocks.append(Heading("The weakest buses" if len(table) > BUSES_IN_SUMMARY else "Capacity"))
        blocks.append(Table(table.loc[weakest_first].head(BUSES_IN_SUMMARY)))
    return [*blocks, *map(Paragraph, result.notes)]


@documents.pages.register
def pages(result: HostingResult) -> list[Page]:
    table = _capacity_table(result)
    return [
        Page(
            "Summary",
            [*summary(result), *closing(result)],
            [_diagram(result, table)],
            f"Hosting capacity of {result.case}",
        ),
        Page("Capacity", [Table(table)]),
    ]


def _diagram(result: HostingResult, table: pd.DataFrame) -> Diagram:
    """With no capacities, it is of use only where it can show the voltages and the broken limits."""
    diagram = result._diagram
    places = {bus: place for place, bus in enumerate(diagram.nodes)}
    # The column stays numeric, so that a GIS can colour by it.
    frame = table.assign(capacity_kw=result.capacity["p_kw"].mask(result._is_over))[table.columns]
    if result._is_over.any():
        frame["capacity"] = np.where(result._is_over, diagram.beyond_scale, "")
    figures = bus_figures(frame, [places[bus] for bus in table["bus"]])
    return replace(diagram, node_figures=figures, is_drawn_as_image="capacity_kw" in table)


def _capacity_table(result: HostingResult) -> pd.DataFrame:
    table = result.capacity.replace({"limited_by": LIMITS_IN_WORDS}).rename(columns={"p_kw": "capacity_kw"})
    if result._is_over.any():
        table = table.astype(object)
        table.loc[result._is_over, "capacity_kw"] = over_in_words(result._credible_kw)
        table.loc[result._is_over, ["limited_by", "where", "period"]] = None
    return table.dropna(axis=1, how="all")
