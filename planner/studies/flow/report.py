"""A power flow as a summary and as the pages of its report."""

import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.operation.pictures import limit_paragraphs, over_time
from planner.operation.voltage_profile import voltage_chart
from planner.studies.flow.result import FlowResult, ProfileFlowResult
from reports.document import Block, Facts, Heading, Page, Paragraph, Table

VIOLATIONS_IN_SUMMARY = 3


@documents.summary.register
def summary(result: FlowResult) -> list[Block]:
    limits = limit_paragraphs(result.violations, result.notes, VIOLATIONS_IN_SUMMARY)
    return [Paragraph(result.message), Facts(result._headline), *limits]


@documents.pages.register
def pages(result: FlowResult) -> list[Page]:
    buses = Table(result.buses)
    voltage = voltage_chart(result._diagram)
    periods = over_time(result.periods if isinstance(result, ProfileFlowResult) else pd.DataFrame())
    blocks: list[Block] = [
        Paragraph(result.message),
        Facts(result._headline),
        Heading("Limits"),
        *limit_paragraphs(result.violations, result.notes),
        *closing(result, method=result.method),
    ]
    return [
        Page("Summary", blocks, [result._diagram, *periods.charts, voltage], f"Power flow of {result.case}"),
        *periods.pages,
        Page("Buses", [buses]),
        Page("Branches", [Table(result.branches)]),
    ]
