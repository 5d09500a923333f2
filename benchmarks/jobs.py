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
    # These two tell time lost to starting and idling from cores that slow each other down.
    busy_share = two.runs["seconds"].sum() / (2 * two.seconds)
    slowdown = two.runs["seconds"].sum() / one.runs["seconds"].sum()
    measured = (
        f"{ratio:.2f} times as fast ({two.seconds:.0f} and {one.seconds:.0f} s); the workers are in runs for "
        f"{100 * busy_share:.0f} % of the time, and a run takes {slowdown:.2f} times as long beside another"
    )
    yield Row("Two jobs against one, start-up included", measured, "1.7 times", ratio >= 1.7)
