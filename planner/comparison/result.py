"""The result of a comparison: its verdict in words, its tables and its report."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from networks.errors import listed
from planner.comparison.runs import Run, checkpoints
from planner.comparison.statistics import SIGNIFICANCE, Reference, overall, summarise
from planner.provenance import closing_blocks
from planner.results import Reportable, Status
from reports.document import Bands, Block, Boxes, Chart, Heading, Page, Paragraph, Picture, Table

MOST_BANDS = 8
MOST_PICTURED_PROBLEMS = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class CompareResult(Reportable):
    """`algorithms` has a row for each algorithm, best first. Its best, mean, worst and std are over feasible runs.

    With several problems, those are errors above each optimum, and `problems` has the same columns for each.
    For fronts, `indicators` has each algorithm's means.
    """

    case: str
    status: Status
    message: str
    reference: dict[str, float | None]
    algorithms: pd.DataFrame
    problems: pd.DataFrame
    indicators: pd.DataFrame
    friedman_p_value: float | None
    evaluations: int
    seed: int
    seconds: float
    command: str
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
        facts = {"evaluations_in_a_run": self.evaluations, "seed": self.seed, "time_s": self.seconds}
        closing = closing_blocks({"name": self.case}, self.command, facts, self.warnings)
        title, verdict = f"Algorithms compared on {self.case}", Paragraph(self.message, strong=True)
        if self.algorithms.empty:
            return [Page("Verdict", [verdict, *closing], title=title)]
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
            Page("Verdict", [verdict, table, Paragraph(reading), *self._indicator_blocks(), *closing], [ranks], title),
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


def analyse(
    runs: Sequence[Run], references: Mapping[str, Reference], evaluations: int, *, fronts: bool = False
) -> dict[str, Any]:
    """The fields of a CompareResult that follow from the runs."""
    frame = pd.DataFrame([asdict(run) for run in runs], columns=list(Run.__annotations__)).astype({"objective": float})
    known = {name: reference for name, reference in references.items() if name in set(frame["problem"])}
    tables = {name: summarise(frame[frame["problem"] == name], reference) for name, reference in known.items()}
    algorithms, p_value = overall(frame, known, tables) if runs else (pd.DataFrame(), None)
    curves: dict[str, dict[str, np.ndarray]] = {name: {} for name in known}
    for (problem, name), own in frame.groupby(["problem", "algorithm"]):
        curves[problem][name] = np.array(
            [curve or [None] * len(checkpoints(evaluations)) for curve in own["curve"]], dtype=float
        )
    reference = next(iter(references.values())) if len(references) == 1 else Reference(0.0, 0.0, 0.0)
    measured = frame[["problem", "algorithm"]].join(pd.DataFrame([run.indicators or {} for run in runs]))
    is_feasible = frame["objective"].notna().any()
    return {
        "status": "feasible" if is_feasible else "no_solution",
        "message": _verdict(algorithms, reference, len(known), evaluations, fronts)
        if is_feasible
        else "No run found a feasible answer.",
        "reference": {"objective": reference.objective, "bound": reference.bound},
        "algorithms": algorithms,
        "problems": pd.concat(tables, names=["problem"]).reset_index("problem").reset_index(drop=True)
        if runs
        else pd.DataFrame(),
        "friedman_p_value": p_value,
        "indicators": measured.groupby(["problem", "algorithm"], sort=False).mean().reset_index()
        if fronts
        else pd.DataFrame(),
        "runs": frame.drop(columns=["curve", "indicators"]).join(measured.iloc[:, 2:]),
        "_curves": curves,
        "_references": known,
    }


def _verdict(table: pd.DataFrame, reference: Reference, problem_count: int, evaluations: int, fronts: bool) -> str:
    best, others = table.iloc[0], table.iloc[1:]
    sentences = [f"With {evaluations:,} evaluations in a run, {best['name']} ranks first"]
    if problem_count > 1:
        sentences[0] += f" over the {problem_count} problems."
    else:
        sentences[0] += f", with a mean of {best['mean']:,.8g}."
        if reference.objective is not None and not fronts:
            proven = reference.bound is not None and reference.objective - reference.bound <= reference.tolerance
            what = "optimum" if proven else "best answer of the method auto, which is not proven,"
            sentences.append(
                f"The {what} is {reference.objective:,.8g}; {100 * best['success_rate']:.0f} % of its runs reach it."
            )
    sentences += ["A run's figure is the share of the reference front's hypervolume that it misses."] * fronts
    tied = others.loc[others["p_value"] >= SIGNIFICANCE, "name"]
    if len(tied):
        sentences.append(f"These runs do not show it to be better than {listed(tied, 30)}.")
    elif len(others):
        sentences.append("It is significantly better than every other.")
    names = list(table["name"])
    if "random" in names and (beaten := names[names.index("random") + 1 :]):
        sentences.append(f"Ranked below random points: {listed(beaten, 30)}.")
    if len(unreliable := table.loc[table["feasible_share"] < 1, "name"]):
        sentences.append(f"Some runs found no feasible answer: {listed(unreliable, 30)}.")
    return " ".join(sentences)
