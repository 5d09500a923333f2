"""Run one suite. This is apart from `__main__`, which a new process cannot import."""

from importlib import import_module

from benchmarks.results_page import Line, table_row

VERDICTS = {True: "yes", False: "**no**"}


def run_suite(name: str) -> list[Line]:
    lines = []
    for row in import_module(f"benchmarks.{name}").run():
        verdict = VERDICTS[row.met] if row.target else ""
        lines.append(Line(name, row.work, row.measured, row.target or "none", verdict))
        print(table_row(*lines[-1]), end="", flush=True)
    return lines
