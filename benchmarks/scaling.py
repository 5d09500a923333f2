"""Ten times the buses, periods or runs."""

import tracemalloc
from collections.abc import Callable, Iterator

import planner
from benchmarks.common import Row, best_seconds, generated_feeder
from benchmarks.profiles import synthetic_year


def run() -> Iterator[Row]:
    feeders, year = {scale: generated_feeder(200 * scale) for scale in (1, 10)}, synthetic_year()
    studies: dict[str, Callable[[int], object]] = {
        "`place` by `eo` on 2,000 buses against 200": lambda k: planner.place(
            feeders[k], units=3, method="eo", evaluations=3000
        ),
        "`flow` over 8,760 periods against 876": lambda k: planner.flow("ieee69", profile=year[: 876 * k]),
        "`compare` with 30 runs against 3": lambda k: planner.compare(
            "functions", "sphere", algorithms="eo", runs=3 * k, jobs=1
        ),
    }
    for work, study in studies.items():
        (few_s, few_bytes), (many_s, many_bytes) = (_cost(lambda k=k, study=study: study(k)) for k in (1, 10))
        time, memory = many_s / few_s, many_bytes / few_bytes
        yield Row(
            work,
            f"{time:.1f} times the time ({many_s:.2f} s), {memory:.1f} times the memory",
            "12 times",
            max(time, memory) <= 12,
        )


def _cost(work: Callable[[], object]) -> tuple[float, int]:
    seconds = best_seconds(work, 3)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak
