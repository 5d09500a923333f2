"""Rewrite the measured tables of the comparison and reproduction pages: `python -m benchmarks.pages [PART...]`."""

import re
import sys
from pathlib import Path

import pandas as pd

import planner
from metaheuristics.catalogue import ALGORITHMS

DOCS = Path(__file__).parent.parent / "docs"
CASES = {
    "`ieee69`": ("place", "ieee69", {"units": 3}),
    "`xu30`": ("place", "xu30", {"units": 5, "max_size_kw": 20_000}),
    "`kazarlis10`": ("commit", "kazarlis10", {}),
    "`valve40`": ("dispatch", "valve40", {}),
}
RUNS = {"xu": 3, "xie": 10, "epps": 3}
MARKS = {"yes": " ✓", "no": " ✗", "no, worse": " ✗", "no, better": " +", "": ""}


def markdown(frame: pd.DataFrame) -> str:
    rows = [["", *frame.columns], ["---"] * (frame.shape[1] + 1), *frame.fillna("").itertuples()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def comparison() -> str:
    columns, references = {}, {}
    for name, (study, case, question) in CASES.items():
        result = planner.compare(study, case, algorithms=list(ALGORITHMS), **question)
        assert not result.warnings, result.warnings
        table, best = result.algorithms.set_index("name"), result.reference["objective"]
        tied = ~(table["p_value"] < 0.05)
        cells = [
            f"{100 * (row['mean'] / best - 1):z.3f} ({10 * row['success_rate']:.0f})" for _, row in table.iterrows()
        ]
        columns[name] = pd.Series(
            [f"**{cell}**" if tie else cell for cell, tie in zip(cells, tied, strict=True)], table.index
        )
        references[name] = f"{best:,.3f}" + (", not proven" if result.reference["bound"] is None else "")
        assert table["best"].min() >= best * (1 - 1e-6), f"an algorithm beats auto on {name}"
    frame = pd.concat([pd.DataFrame(references, ["auto"]), pd.DataFrame(columns).reindex(ALGORITHMS)])
    return markdown(frame.rename(index="`{}`".format))


def reproduction(paper: str) -> str:
    figures, parts = planner.reproduce(paper, full=True, runs=RUNS[paper]).figures, []
    for experiment, own in figures.groupby("experiment", sort=False):
        digits = 9 if own["problem"].iloc[0] in ("kazarlis10", "valve40") else 5
        cells = [
            ("" if pd.isna(published) else f"{published:.{digits}g} / ")
            + f"{ours:.{digits}g}".replace("inf", "not reached")
            + MARKS[verdict]
            for published, ours, verdict in own[["published", "ours", "reproduces"]].itertuples(index=False)
        ]
        table = own.assign(cell=cells).pivot(index="problem", columns="algorithm", values="cell")
        counts = ", ".join(
            f"{count} {MARKS[verdict].strip()}"
            for verdict, count in own["reproduces"].value_counts().items()
            if verdict
        )
        parts.append(
            f"### {experiment}\n\n{counts}\n\n{markdown(table.loc[own['problem'].unique(), own['algorithm'].unique()])}"
        )
    return "\n".join(parts)


def main(parts: list[str]) -> None:
    for part in parts or ["comparison", *RUNS]:
        page, text = (
            (DOCS / "comparison.md", comparison())
            if part == "comparison"
            else (DOCS / "reproduction.md", reproduction(part))
        )
        before, _, after = re.split(rf"(?s)(<!-- {part} -->.*?<!-- end -->)", page.read_text("utf-8"))
        page.write_text(f"{before}<!-- {part} -->\n{text}<!-- end -->{after}", "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
