"""A comparison as a summary and as the pages of its report, and the list of algorithms as a summary."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.framework import documents
from planner.framework.report_parts import closing
from planner.studies.compare.algorithms import AlgorithmList
from planner.studies.compare.result import CompareResult
from reports.document import Bands, Block, Boxes, Chart, Heading, Page, Paragraph, Picture, Table

MOST_BANDS = 8
MOST_PICTURED_PROBLEMS = 6
NAME_WIDTH = 16
SUMMARY_COLUMNS = ["algorithm", "best", "mean", "worst", "feasible_pct", "success_pct", "p_value", "time_s"]
PERCENT_COLUMNS = {"feasible_share": "feasible_pct", "gap": "mean_gap_pct", "success_rate": "success_pct"}
EXCESS_TITLE = "Objective above the best known"


@documents.summary.register
def algorithm_summary(result: AlgorithmList) -> list[Block]:
    lines = []
    for algorithm in result.algorithms.to_dict("records"):
        line = f"{algorithm['name']:<{NAME_WIDTH}}{algorithm['source']}"
        if not algorithm["installed"]:
            line += " Needs the extra 'rivals'."
        lines.append(line)
        settings = [_parameter_as_text(name, value) for name, value in algorithm["parameters"].items()]
        if settings:
            lines.append(" " * NAME_WIDTH + "  ".join(settings))
    lines.append("\nSet parameters after the name, as in eo:population=50:exploration=1.5")
    return [Paragraph(line) for line in lines]


def _parameter_as_text(name: str, value: object) -> str:
    if isinstance(value, float):
        return f"{name}={value:.4g}"
    return f"{name}={value}"


@documents.summary.register
def summary(result: CompareResult) -> list[Block]:
    blocks: list[Block] = [Paragraph(result.message)]
    if not result.algorithms.empty:
        blocks.append(Table(_in_percent(result.algorithms)[SUMMARY_COLUMNS]))
    return blocks + _indicators(result)


@documents.pages.register
def pages(result: CompareResult) -> list[Page]:
    title = f"Algorithms compared on {result.case}"
    verdict = Paragraph(result.message, strong=True)
    ending = closing(result, evaluations_in_a_run=result.evaluations, seed=result.seed)
    if result.algorithms.empty:
        return [Page("Verdict", [verdict, *ending], title=title)]

    table = Table(_in_percent(result.algorithms))
    ranks = Chart("ranks", "Friedman rank; lower is better", table, "algorithm", ["friedman_rank"], "Mean rank", "bar")
    pictured = list(result.best_known)[:MOST_PICTURED_PROBLEMS]
    medians: list[Block] = [Heading(f"Median of the best so far on {pictured[0]}"), _medians(result, pictured[0])]
    return [
        Page("Verdict", [verdict, table, _how_to_read(result), *_indicators(result), *ending], [ranks], title),
        Page("Convergence", medians, [_bands(result, problem) for problem in pictured]),
        Page("Spread", [Table(_in_percent(result.problems))], [_boxes(result, problem) for problem in pictured]),
        Page("Runs", [Table(result.runs.rename(columns={"seconds": "time_s"}))]),
    ]


def _in_percent(table: pd.DataFrame) -> pd.DataFrame:
    scaled = table.assign(**{column: 100 * table[column] for column in PERCENT_COLUMNS})
    return scaled.rename(columns={"name": "algorithm", "seconds": "time_s", **PERCENT_COLUMNS})


def _indicators(result: CompareResult) -> list[Block]:
    if result.indicators.empty:
        return []
    return [Heading("Mean indicators"), Table(result.indicators)]


def _how_to_read(result: CompareResult) -> Paragraph:
    if len(result.best_known) > 1:
        basis = "the feasible runs, as errors"
        test = "signed-rank test over the problems"
    else:
        basis = "the feasible runs"
        test = "rank-sum test"
    return Paragraph(
        f"Best, mean, worst and std are over {basis}. "
        f"Each p-value is from Wilcoxon's {test} against the first row, with Holm's correction."
    )


def _best_first(result: CompareResult, problem: str) -> list[str]:
    return list(result.problems.loc[result.problems["problem"] == problem, "name"])


def _quartiles(result: CompareResult, problem: str, algorithm: str) -> np.ndarray:
    """A run with nothing feasible yet counts as the worst, and leaves a gap where it decides a quartile."""
    curves = np.nan_to_num(result._details.curves[problem][algorithm], nan=np.inf, posinf=np.inf)
    quartiles = np.quantile(curves, (0.25, 0.5, 0.75), axis=0, method="nearest")
    return np.where(np.isfinite(quartiles), quartiles, np.nan)


def _medians(result: CompareResult, problem: str) -> Table:
    frame = pd.DataFrame({"evaluations": result._details.checkpoints})
    headers = {}
    for position, algorithm in enumerate(_best_first(result, problem)):
        _, median, _ = _quartiles(result, problem, algorithm)
        column = f"algorithm{position}"
        frame[column] = median
        headers[column] = algorithm
    return Table(frame, headers=headers)


class _Baseline(NamedTuple):
    """The objective that pictures measure from, and the least excess that their logarithmic axis shows."""

    objective: float
    least_excess: float

    def excess(self, objectives: np.ndarray) -> np.ndarray:
        return np.maximum(objectives - self.objective, self.least_excess)


def _baseline(result: CompareResult, problem: str) -> _Baseline:
    reference = result._details.references[problem]
    least_excess = max(reference.tolerance / 100, 1e-12)
    objectives = result.runs.loc[result.runs["problem"] == problem, "objective"].dropna()
    if objectives.empty:
        return _Baseline(0.0, least_excess)
    if reference.objective is None:
        return _Baseline(objectives.min(), least_excess)
    return _Baseline(min(objectives.min(), reference.objective), least_excess)


def _bands(result: CompareResult, problem: str) -> Picture:
    baseline = _baseline(result, problem)
    algorithms = _best_first(result, problem)
    shown = algorithms[: MOST_BANDS - 1]
    if "random" in algorithms and "random" not in shown:
        shown.append("random")
    bands = {algorithm: baseline.excess(_quartiles(result, problem, algorithm)) for algorithm in shown}
    name = f"convergence-{_file_name(problem)}"
    title = f"{problem}: median and middle half of the runs"
    return Bands(name, title, result._details.checkpoints, bands, "Evaluations", EXCESS_TITLE)


def _boxes(result: CompareResult, problem: str) -> Picture:
    baseline = _baseline(result, problem)
    runs = result.runs[result.runs["problem"] == problem]
    samples = {}
    for algorithm in _best_first(result, problem):
        objectives = runs.loc[runs["algorithm"] == algorithm, "objective"].dropna()
        samples[algorithm] = baseline.excess(objectives.to_numpy()).tolist()
    return Boxes(f"spread-{_file_name(problem)}", f"{problem}: the feasible runs", samples, EXCESS_TITLE)


def _file_name(text: str) -> str:
    return "".join(character if character.isalnum() else "-" for character in text)[:80]
