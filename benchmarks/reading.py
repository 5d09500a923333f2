"""How reading scales, and how quickly input past a limit is refused."""

import gc
import tempfile
import tracemalloc
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import planner
from benchmarks.common import Row, best_seconds, generated_feeder, run_planner
from networks.tables import limits


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for form, suffix in (("workbook", ".xlsx"), ("CSV folder", ""), ("MATPOWER file", ".m")):
            (small_s, small_b), (large_s, large_b) = (
                _cost(size, folder / f"feeder{size}{suffix}") for size in (1000, 10_000)
            )
            times, memories = large_s / small_s, large_b / small_b
            measured = f"{times:.1f} times the time ({large_s:.2f} s), {memories:.1f} times the memory"
            yield Row(
                f"Read and solve 10,000 buses against 1,000, {form}", measured, "12 times", max(times, memories) <= 12
            )
        seconds = []
        for path in _past_each_limit(folder):
            answer, took = run_planner("check", path, memory_gb=1)
            assert "limit" in answer["message"], (path.name, answer["message"])
            seconds.append((took, path.name))
        slowest_s, slowest = max(seconds)
        measured = f"the slowest of {len(seconds)} files, `{slowest}`, in {slowest_s:.1f} s"
        yield Row("Refuse input past each limit, under a 1 GB cap", measured, "5 s", slowest_s <= 5)


def _cost(size: int, path: Path) -> tuple[float, int]:
    planner.export(generated_feeder(size), path)
    # Otherwise each large run pays for collecting the one before, while the quickest small run pays for none.
    seconds = best_seconds(partial(planner.flow, path), before_each=gc.collect)
    tracemalloc.start()
    planner.flow(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def _past_each_limit(folder: Path) -> Iterator[Path]:
    texts = {
        "size.csv": "x" * (limits.FILE_BYTES + 1),
        "rows.csv": "1,2\n" * (limits.ROWS + 1),
        "width.csv": "1," * (limits.COLUMNS + 1),
        "cells.csv": ("1," * 1000 + "\n") * (limits.CELLS // 1000 + 1),
        "size.m": "%" * (limits.FILE_BYTES + 1),
        "rows.m": "mpc.bus = [\n" + "1 2;\n" * (limits.MATRIX_ROWS + 2) + "];",
        "cells.m": "mpc.bus = [\n" + ("1 " * 1000 + ";\n") * (limits.MATRIX_CELLS // 1000 + 1) + "];",
        "terms.m": "mpc.bus = " + "1+" * limits.TERMS + "1;",
        "nesting.m": "mpc.bus = " + "[" * 10**6,
        "work.m": "mpc.bus = 1; x = ones(2000, 2000);" + "x = x + 1;" * 1000,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
        yield folder / name
    cell = b"<c><v>1</v></c>"
    insertions = {
        "unpacked": b" " * limits.UNPACKED_BYTES,
        "rows": (b"<row>" + cell + b"</row>") * (limits.ROWS + 1),
        "columns": b"<row>" + cell * (limits.COLUMNS + 1) + b"</row>",
        "cells": (b"<row>" + cell * 1000 + b"</row>") * (limits.CELLS // 1000 + 1),
        "nesting": b"<a>" * 10**7,
    }
    (template,) = planner.export("ieee33", folder / "template.xlsx").files
    for name, insertion in insertions.items():
        with (
            zipfile.ZipFile(template) as source,
            zipfile.ZipFile(folder / f"{name}.xlsx", "w", zipfile.ZIP_DEFLATED) as target,
        ):
            for part in source.namelist():
                extra = insertion if part.endswith("sheet1.xml") else b""
                target.writestr(part, source.read(part).replace(b"</sheetData>", extra + b"</sheetData>"))
        yield folder / f"{name}.xlsx"
