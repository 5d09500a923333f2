"""A comparison in two worker processes against one."""

from collections.abc import Iterator

import planner
from benchmarks.common import Row


def run() -> Iterator[Row]:
    one, two = (
        planner.compare("functions", "rastrigin", algorithms="ceo,cde", runs=12, evaluations=30_000, jobs=jobs)
        for jobs in (1, 2)
    )
    assert one.runs["objective"].equals(two.runs["objective"])
    ratio = one.seconds / two.seconds
    yield Row(
        "Two jobs against one, start-up included",
        f"{ratio:.2f} times as fast ({two.seconds:.0f} and {one.seconds:.0f} s)",
        "1.7 times",
        ratio >= 1.7,
    )
