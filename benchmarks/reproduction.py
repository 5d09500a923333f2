"""Rerun experiments of a paper, put their figures in docs/reproduction.csv, and rewrite the page's tables from it.

`python -m benchmarks.reproduction epps --experiments table-3.6`. With no paper, it only rewrites the tables.
"""

import argparse
from collections.abc import Callable
from functools import partial

import pandas as pd

import planner
from benchmarks.pages import DOCS, markdown, rewrite
from planner.studies.reproduce import epps
from planner.studies.reproduce.figures import NEGLIGIBLE_ERROR

PAGE = DOCS / "reproduction.md"
FIGURES = DOCS / "reproduction.csv"
KEY = ["paper", "experiment", "problem", "algorithm"]
OUTCOMES = {"yes": "Agree", "no, better": "Ours is better", "no, worse": "Ours is worse", "no": "Do not agree"}
MARKS = {"yes": " ✓", "no, better": " +", "no, worse": " ✗", "no": " ✗"}


def merged(saved: pd.DataFrame, fresh: pd.DataFrame) -> pd.DataFrame:
    """A fresh figure takes the place of the saved one, and each experiment's figures stay together."""
    both = pd.concat([saved, fresh.astype({"published": float, "ours": float})], ignore_index=True)
    both["experiment_place"] = both.groupby(["paper", "experiment"], sort=False).ngroup()
    both["figure_place"] = both.groupby(KEY, sort=False).ngroup()
    places = ["experiment_place", "figure_place"]
    return both.drop_duplicates(KEY, keep="last").sort_values(places).drop(columns=places)


def counts(figures: pd.DataFrame, paper: str) -> pd.DataFrame:
    """For each experiment, our runs and how many of its figures reproduce."""
    is_judged = figures["reproduces"].notna() & (figures["experiment"] != epps.DIAGONAL_START)
    rows = {}
    for experiment, judged in figures[is_judged & (figures["paper"] == paper)].groupby("experiment", sort=False):
        run_counts = sorted(judged["runs"].unique(), reverse=True)
        tally = judged["reproduces"].map(OUTCOMES).value_counts().astype(str)
        rows[experiment] = {"Our runs": " or ".join(f"{count}" for count in run_counts), **tally}
    table = pd.DataFrame.from_dict(rows, orient="index").loc[list(rows)]
    return table[[column for column in ["Our runs", *OUTCOMES.values()] if column in table]]


def wins(figures: pd.DataFrame, contests: dict[str, str]) -> pd.DataFrame:
    """`contests` has the proposed algorithm of each experiment. It is counted against each rival."""
    rows = {}
    for experiment, proposed in contests.items():
        own = figures[figures["experiment"] == experiment]
        published = own.pivot(index="problem", columns="algorithm", values="published")
        ours = own.pivot(index="problem", columns="algorithm", values="ours")
        for rival in own["algorithm"].unique():
            if rival != proposed:
                rows[f"{experiment}: `{proposed}` against `{rival}`"] = {
                    "Published": _won_tied_lost(published[rival] - published[proposed]),
                    "Ours": _won_tied_lost(ours[rival] - ours[proposed]),
                }
    return pd.DataFrame.from_dict(rows, orient="index")


def _won_tied_lost(lead: pd.Series) -> str:
    won = (lead > NEGLIGIBLE_ERROR).sum()
    lost = (lead < -NEGLIGIBLE_ERROR).sum()
    return f"{won} / {len(lead) - won - lost} / {lost}"


def diagonal(figures: pd.DataFrame) -> pd.DataFrame:
    own = figures[figures["experiment"] == epps.DIAGONAL_START]
    rows: dict[str, dict[str, str]] = {}
    for figure in own.itertuples():
        problem, _, shifted = figure.problem.partition(", ")
        column = "Diagonal start" if figure.algorithm == epps.ON_DIAGONAL else "Uniform start"
        if shifted:
            column = "Diagonal start, optimum moved"
        row = rows.setdefault(f"`{problem}`", {"Runs": f"{figure.runs}", "Published": _number(figure.published)})
        row[column] = _marked(figure.ours, figure.reproduces)
    return pd.DataFrame.from_dict(rows, orient="index")


def against_quoted_rivals(figures: pd.DataFrame) -> pd.DataFrame:
    own = figures[figures["experiment"].isin(["Table 3.6", "Table 3.7"])]
    is_epps = own["algorithm"] == "epps"
    best_rival = own[~is_epps].groupby("problem")["published"].min()
    rows = {}
    for figure in own[is_epps].itertuples():
        rows[f"`{figure.problem}`"] = {
            "Best quoted rival": _number(best_rival[figure.problem]),
            "EPPS, published": _number(figure.published),
            "EPPS, ours": _marked(figure.ours, figure.reproduces),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def scaling(figures: pd.DataFrame) -> pd.DataFrame:
    rows: dict[str, dict[str, str]] = {}
    own = figures[figures["experiment"] == epps.SCALING_STUDY]
    epps_first = own.sort_values("algorithm", key=lambda names: names != "epps", kind="stable")
    for figure in epps_first.itertuples():
        row = rows.setdefault(figure.problem.removeprefix("penalised-2, "), {})
        fit = "EPPS, published" if figure.algorithm == "epps" else "DE and GSO, published"
        row[fit] = f"{figure.published:,.0f}"
        count = "given up" if figure.ours == float("inf") else f"{figure.ours:,.0f}"
        row[f"{figure.algorithm.upper()}, ours"] = f"{count}{MARKS[figure.reproduces]} ({figure.runs})"
    return pd.DataFrame.from_dict(rows, orient="index")


def _number(value: float) -> str:
    if abs(value) <= NEGLIGIBLE_ERROR:
        return "0"
    return f"{value:,.1f}" if abs(value) >= 1000 else f"{value:.3g}"


def _marked(value: float, verdict: str) -> str:
    return _number(value) + MARKS[verdict]


TABLES: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "xu": partial(counts, paper="xu"),
    "xie": partial(counts, paper="xie"),
    "epps": partial(counts, paper="epps"),
    "xu wins": partial(wins, contests={"Table 2": "ceo", "Tables 4 and 5": "pceo-public"}),
    "epps wins": partial(wins, contests={"Tables 3.3 and 3.4": "epps", "Table 3.5": "epps"}),
    "diagonal": diagonal,
    "quoted rivals": against_quoted_rivals,
    "scaling": scaling,
}


def save(figures: pd.DataFrame) -> None:
    figures.to_csv(FIGURES, index=False, float_format="%.12g", lineterminator="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", nargs="?")
    parser.add_argument("--experiments")
    parser.add_argument("--runs", type=int)
    parser.add_argument("--runs-folder")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    if arguments.paper:
        result = planner.reproduce(**vars(arguments), full=True, progress=True)
        if result.warnings:
            raise SystemExit("; ".join(result.warnings))
        save(merged(pd.read_csv(FIGURES), result.figures.assign(paper=arguments.paper)))
    figures = pd.read_csv(FIGURES)
    for name, table in TABLES.items():
        rewrite(PAGE, name, markdown(table(figures)))


if __name__ == "__main__":
    main()
