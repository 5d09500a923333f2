"""Rewrite the measured table of the comparison page: `python -m benchmarks.pages`."""

import re
from pathlib import Path

import pandas as pd

import planner
from metaheuristics.catalogue import ALGORITHMS
from planner.studies.compare.statistics import SIGNIFICANCE

DOCS = Path(__file__).parent.parent / "docs"
CASES = {
    "`ieee69`": ("place", "ieee69", {"units": 3}),
    "`xu30`": ("place", "xu30", {"units": 5, "max_size_kw": 20_000}),
    "`kazarlis10`": ("commit", "kazarlis10", {}),
    "`valve40`": ("dispatch", "valve40", {}),
}
RUNS = 10


def markdown(frame: pd.DataFrame) -> str:
    rows = [["", *frame.columns], ["---"] * (frame.shape[1] + 1), *frame.fillna("").itertuples()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def rewrite(page: Path, name: str, text: str) -> None:
    """Replace what stands between the page's comment of that name and the next end mark."""
    before, _, after = re.split(rf"(?s)(<!-- {name} -->.*?<!-- end -->)", page.read_text("utf-8"))
    page.write_text(f"{before}<!-- {name} -->\n{text}<!-- end -->{after}", "utf-8")


def comparison() -> str:
    columns = {}
    references = {}
    for name, (study, case, question) in CASES.items():
        result = planner.compare(study, case, algorithms=list(ALGORITHMS), runs=RUNS, **question)
        assert not result.warnings, result.warnings
        table = result.algorithms.set_index("name")
        best = result.reference["objective"]
        assert table["best"].min() >= best * (1 - 1e-6), f"an algorithm beats auto on {name}"
        columns[name] = table.apply(_cell, axis=1, best=best)
        references[name] = f"{best:,.3f}"
        if result.reference["bound"] is None:
            references[name] += ", not proven"
    frame = pd.concat([pd.DataFrame(references, ["auto"]), pd.DataFrame(columns).reindex(ALGORITHMS)])
    return markdown(frame.rename(index="`{}`".format))


def _cell(algorithm: pd.Series, best: float) -> str:
    """The mean's excess in per cent, and the runs that succeed. It is bold unless significantly behind the first."""
    cell = f"{100 * (algorithm['mean'] / best - 1):z.3f} ({RUNS * algorithm['success_rate']:.0f})"
    return cell if algorithm["p_value"] < SIGNIFICANCE else f"**{cell}**"


if __name__ == "__main__":
    rewrite(DOCS / "comparison.md", "comparison", comparison())
