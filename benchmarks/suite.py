"""Run one suite. This is apart from `__main__`, which a new process cannot import."""

from importlib import import_module


def table_rows(name: str) -> list[str]:
    rows = []
    for row in import_module(f"benchmarks.{name}").run():
        rows.append(f"| {name} | {row.work} | {row.measured} | {row.target} | {'yes' if row.met else '**no**'} |\n")
        print(rows[-1], end="", flush=True)
    return rows
