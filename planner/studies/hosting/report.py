"""A hosting result as a summary and as the pages of its report."""

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.studies.hosting.result import LIMITS_IN_WORDS, HostingResult
from planner.studies.hosting.unrated import over_in_words
from reports.document import Block, Heading, Page, Paragraph, Table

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
    pictures = [result._diagram] if "capacity_kw" in table else []
    return [
        Page("Summary", [*summary(result), *closing(result)], pictures, f"Hosting capacity of {result.case}"),
        Page("Capacity", [Table(table)]),
    ]


def _capacity_table(result: HostingResult) -> pd.DataFrame:
    table = result.capacity.replace({"limited_by": LIMITS_IN_WORDS}).rename(columns={"p_kw": "capacity_kw"})
    if result._is_over.any():
        table = table.astype(object)
        table.loc[result._is_over, "capacity_kw"] = over_in_words(result._credible_kw)
        table.loc[result._is_over, ["limited_by", "where", "period"]] = None
    return table.dropna(axis=1, how="all")
