"""The reproduction study: one paper's experiments, and which of its figures come out again."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from planner.options import Options
from planner.outputs import Outputs
from planner.provenance import closing_blocks, command_line
from planner.reproduction import epps, xie, xu
from planner.reproduction.experiment import ALIKE, Figure, Setting
from planner.results import PathLike, Reportable
from reports.document import Block, Page, Paragraph, Table

PAPERS = {"xu": xu.figures, "xie": xie.figures, "epps": epps.figures}


@dataclass(frozen=True, kw_only=True, eq=False)
class ReproduceResult(Reportable):
    """`figures` has the columns experiment, problem, algorithm, published, ours and reproduces."""

    paper: str
    full: bool
    command: str
    figures: pd.DataFrame

    def _summary(self) -> Sequence[Block]:
        judged = self.figures[self.figures["reproduces"] != ""]
        counts = pd.crosstab(judged["experiment"], judged["reproduces"]).reindex(judged["experiment"].unique())
        rule = (
            f"A mean reproduces if its error above the optimum is within a factor of {ALIKE:g} of the published one's."
        )
        quick = "The quick setting has smaller budgets than the paper's, so its means are not judged; use --full."
        return [
            Paragraph(rule if self.full else quick),
            Table(counts.reset_index()),
            Paragraph("Every figure is in the report (-o) and the JSON."),
        ]

    def _pages(self) -> Sequence[Page]:
        closing = closing_blocks({"name": self.paper}, self.command, {}, self.warnings)
        return [
            Page("Summary", [*self._summary()[:2], *closing], title=f"Reproduction of {self.paper}"),
            Page("Figures", [Table(self.figures)]),
        ]


def reproduce(
    paper: str,
    *,
    full: bool = False,
    runs: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: bool = False,
) -> ReproduceResult:
    """Rerun the experiments of xu, xie or epps: quickly, or with `full` at the paper's budgets and number of runs."""
    options, outputs = Options(), Outputs(output=output)
    options.choice("paper", paper, PAPERS)
    options.number("runs", runs, 1, whole=True)
    outputs.check(options, ())
    options.raise_faults()
    figures: list[Figure] = []
    warnings: tuple[str, ...] = ()
    try:
        for figure in PAPERS[paper](
            Setting(full=full, runs=runs, seed=seed, jobs=jobs, scheduler=scheduler, progress=progress)
        ):
            figures.append(figure)
    except KeyboardInterrupt:
        warnings = ("interrupted, so only the finished experiments are here",)
    command = command_line("reproduce", paper, {"full": full, "runs": runs, "seed": seed})
    frame = pd.DataFrame(figures, columns=Figure._fields)
    return outputs.deliver(ReproduceResult(paper=paper, full=full, command=command, figures=frame, warnings=warnings))
