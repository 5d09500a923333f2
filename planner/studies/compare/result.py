"""The result of a comparison, and its report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planner.framework.report_parts import closing
from planner.framework.results import Reportable, Status
from planner.studies.compare.runs import checkpoints
from planner.studies.compare.statistics import Reference
from reports.document import Bands, Block, Boxes, Chart, Heading, Page, Paragraph, Picture, Table

MOST_BANDS = 8
MOST_PICTURED_PROBLEMS = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class CompareResult(Reportable):
    """`algorithms` has a row for each algorithm, best first. Its best, mean, worst and std are over feasible runs.

    With several problems, those are errors above each optimum, and `problems` has the same columns for each.
    For fronts, `indicators` has each algorithm's means.
    """

    status: Status
    reference: dict[str, float | None]
    algorithms: pd.DataFrame
    problems: pd.DataFrame
    indicators: pd.DataFrame
    friedman_p_value: float | None
    evaluations: int
    seed: int
    runs: pd.DataFrame = field(repr=False)
    _curves: Mapping[str, Mapping[str, np.ndarray]] = field(repr=False)
    _references: Mapping[str, Reference] = field(repr=False)

    def _summary(self) -> Sequence[Block]:
        shown = ["algorithm", "best", "mean", "worst", "feasible_pct", "success_pct", "p_value", "time_s"]
        tables: list[Block] = [] if self.algorithms.empty else [Table(_for_people(self.algorithms)[shown])]
        return [Paragraph(self.message), *tables, *self._indicator_blocks()]

    def _indicator_blocks(self) -> list[Block]:
        return [] if self.indicators.empty else [Heading("Mean indicators"), Table(self.indicators)]

    def _pages(self) -> Sequence[Page]:
        ending = closing(self, evaluations_in_a_run=self.evaluations, seed=self.seed)
        title, verdict = f"Algorithms compared on {self.case}", Paragraph(self.message, strong=True)
        if self.algorithms.empty:
            return [Page("Verdict", [verdict, *ending], title=title)]
        table, several = Table(_for_people(self.algorithms)), len(self._references) > 1
        ranks = Chart(
            "ranks", "Friedman rank; lower is better", table, "algorithm", ["friedman_rank"], "Mean rank", "bar"
        )
        reading = (
            f"Best, mean, worst and std are over the feasible runs{', as errors' if several else ''}. "
            f"Each p-value is from Wilcoxon's {'signed-rank test over the problems' if several else 'rank-sum test'} "
            "against the first row, with Holm's correction."
        )
        pictured = list(self._references)[:MOST_PICTURED_PROBLEMS]
        medians = self._medians(pictured[0])
        return [
            Page("Verdict", [verdict, table, Paragraph(reading), *self._indicator_blocks(), *ending], [ranks], title),
            Page(
                "Convergence",
                [Heading(f"Median of the best so far on {pictured[0]}"), medians],
                [self._bands(name) for name in pictured],
            ),
            Page("Spread", [Table(_for_people(self.problems))], [self._boxes(name) for name in pictured]),
            Page("Runs", [Table(self.runs.rename(columns={"seconds": "time_s"}))]),
        ]

    def _in_order(self, problem: str) -> list[str]:
        return list(self.problems.loc[self.problems["problem"] == problem, "name"])

    def _quantiles(self, problem: str, name: str) -> np.ndarray:
        """A run with nothing feasible yet counts as the worst, and leaves a gap where it decides a quantile."""
        curves = np.nan_to_num(self._curves[problem][name], nan=np.inf, posinf=np.inf)
        found = np.quantile(curves, (0.25, 0.5, 0.75), axis=0, method="nearest")
        return np.where(np.isfinite(found), found, np.nan)

    def _medians(self, problem: str) -> Table:
        headers = {f"algorithm{place}": name for place, name in enumerate(self._in_order(problem))}
        columns = {column: self._quantiles(problem, name)[1] for column, name in headers.items()}
        return Table(pd.DataFrame({"evaluations": checkpoints(self.evaluations), **columns}), headers=headers)

    def _above(self, problem: str) -> tuple[float, float, str]:
        """The level that pictures measure from, the least distance that they show, and their axis title."""
        reference, own = self._references[problem], self.runs.loc[self.runs["problem"] == problem, "objective"]
        level = (
            min(own.min(), np.inf if reference.objective is None else reference.objective) if own.notna().any() else 0.0
        )
        return level, max(reference.tolerance / 100, 1e-12), "Objective above the best known"

    def _bands(self, problem: str) -> Picture:
        (level, least, y_title), names = self._above(problem), self._in_order(problem)
        shown = dict.fromkeys([*names[: MOST_BANDS - 1], *(name for name in names if name == "random")])
        bands = {name: np.maximum(self._quantiles(problem, name) - level, least) for name in shown}
        title = f"{problem}: median and middle half of the runs"
        return Bands(
            f"convergence-{_file_name(problem)}", title, checkpoints(self.evaluations), bands, "Evaluations", y_title
        )

    def _boxes(self, problem: str) -> Picture:
        (level, least, y_title), own = self._above(problem), self.runs[self.runs["problem"] == problem]
        samples = {
            name: np.maximum(own.loc[own["algorithm"] == name, "objective"].dropna() - level, least).tolist()
            for name in self._in_order(problem)
        }
        return Boxes(f"spread-{_file_name(problem)}", f"{problem}: the feasible runs", samples, y_title)


def _file_name(text: str) -> str:
    return "".join(character if character.isalnum() else "-" for character in text)[:80]


def _for_people(table: pd.DataFrame) -> pd.DataFrame:
    shares = {"feasible_share": "feasible_pct", "gap": "mean_gap_pct", "success_rate": "success_pct"}
    scaled = table.assign(**{column: 100 * table[column] for column in shares})
    return scaled.rename(columns={"name": "algorithm", "seconds": "time_s", **shares})
