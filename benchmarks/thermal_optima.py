"""The dispatch and commitment optima that are too slow for the tests, each proven to 1e-6."""

from collections.abc import Iterator

import planner
from benchmarks.common import Row

DISPATCH = {"valve13": 17_963.8292, "valve40": 121_412.5355}
COMMITMENT = {
    1: 563_937.6875,
    2: 1_123_297.4326,
    4: 2_242_575.4971,
    6: 3_359_955.0113,
    8: 4_480_324.0028,
    10: 5_597_770.3422,
}


def run() -> Iterator[Row]:
    planner.dispatch("valve3"), planner.commit("kazarlis10", gap=0.1)  # imports and compiled code are loaded once
    for case, optimum in DISPATCH.items():
        yield _row(f"Dispatch `{case}` by cost", planner.dispatch(case, method="exact"), optimum)
    for copies, optimum in COMMITMENT.items():
        yield _row(
            f"Commit {10 * copies} Kazarlis units", planner.commit("kazarlis10", copies=copies, method="exact"), optimum
        )


def _row(work: str, result: planner.DispatchResult | planner.CommitResult, optimum: float) -> Row:
    met = result.status == "optimal" and abs(result.objective / optimum - 1) <= 1e-6 and result.bound <= optimum + 1e-3
    return Row(work, f"{result.objective:,.4f} in {result.seconds:.1f} s", "the known optimum, proven to 1e-6", met)
