"""Ranking buses by how much a kilowatt injected there changes the loss."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from networks.errors import warnings_noted
from networks.flow.sensitivity import formula_sensitivities, loss_sensitivities
from networks.flow.solve import PowerFlow, Solution
from networks.grid import SLACK
from networks.reading import load_network
from planner.options import Options
from planner.outputs import Outputs
from planner.provenance import closing_blocks, command_line
from planner.results import PathLike, Reportable
from reports.document import Block, Chart, Page, Paragraph, Table

BUSES_IN_SUMMARY = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class RankResult(Reportable):
    """`ranking` has the columns bus and sensitivity, in kW of loss for each kW injected, best first."""

    case: str
    formula: bool
    ranking: pd.DataFrame
    _closing: list[Block] = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        basis = "Xu's Eq. 15" if self.formula else "the AC derivative"
        return [
            Paragraph(f"The buses of {self.case} where the first kilowatt cuts the loss most, by {basis}:"),
            ranking_table(self.ranking.head(BUSES_IN_SUMMARY)),
            Paragraph("Neighbours rank alike, so the top buses are seldom the best set of sites; see `place`."),
        ]

    def _pages(self) -> Sequence[Page]:
        table = ranking_table(self.ranking)
        summary = Page("Summary", [*self._summary(), *self._closing], [ranking_chart(table)], f"Ranking of {self.case}")
        return [summary, Page("Ranking", [table])]


def ranked_buses(solution: Solution, *, formula: bool = False) -> pd.DataFrame:
    """Every bus but the sources, indexed by its place in the grid."""
    grid = solution.grid
    values = formula_sensitivities(solution) if formula else loss_sensitivities(solution).real
    frame = pd.DataFrame({"bus": grid.buses, "sensitivity": values})[grid.kind != SLACK]
    # Ties go by name, so that the order of the rows in a file does not matter.
    return frame.iloc[np.lexsort((frame["bus"].to_numpy(dtype=str), frame["sensitivity"].round(10)))]


def ranking_table(ranking: pd.DataFrame) -> Table:
    columns = {
        "rank": range(1, len(ranking) + 1),
        "bus": ranking["bus"],
        "sensitivity_kw_per_kw": ranking["sensitivity"],
    }
    return Table(pd.DataFrame(columns))


def ranking_chart(table: Table) -> Chart:
    return Chart(
        "ranking",
        "Loss sensitivity, best first",
        table,
        "bus",
        ["sensitivity_kw_per_kw"],
        "kW of loss for each kW",
        "bar",
    )


def rank(
    case: object,
    *,
    formula: bool = False,
    q_limits: bool = False,
    output: PathLike | None = None,
    plots: PathLike | None = None,
    plot_format: str = "png",
) -> RankResult:
    """Rank the buses by loss sensitivity: the AC derivative, or with `formula` Eq. 15 of Xu 2021."""
    options, outputs = Options(), Outputs(output=output, plots=plots, plot_format=plot_format)
    network = options.load(load_network, case)
    outputs.check(options, network.files)
    options.raise_faults()
    with warnings_noted(network.warnings):
        ranking = ranked_buses(PowerFlow(network.grid, q_limits=q_limits).solve(), formula=formula)
    command = command_line("rank", network.origin, {"formula": formula, "q_limits": q_limits})
    result = RankResult(
        case=network.name,
        formula=formula,
        ranking=ranking.reset_index(drop=True),
        warnings=network.warnings,
        _closing=closing_blocks(network.graph.graph, command, {}, network.warnings),
        _inputs=network.files,
    )
    return outputs.deliver(result)
