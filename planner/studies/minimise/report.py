"""One run's result as a summary."""

import numpy as np

from planner.framework import documents
from planner.studies.minimise.result import MinimiseResult
from reports.document import Block, Paragraph


@documents.summary.register
def summary(result: MinimiseResult) -> list[Block]:
    point = np.array(result.point)
    return [Paragraph(f"{result.objective:.10g} after {result.evaluations:,} evaluations, at {point}")]
