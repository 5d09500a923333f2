"""The parts that the reports of several studies share."""

import pandas as pd

from networks.arguments import mention
from planner.framework.results import Optimised, Reportable
from planner.framework.version import __version__
from reports.document import Block, Chart, Facts, Heading, Page, Paragraph, Table

BEFORE_AND_AFTER = ("Before", "After")


def before_and_after(before: dict[str, object], after: dict[str, object]) -> Facts:
    """A figure that only one side has is zero on the other."""
    return Facts({name: (before.get(name, 0.0), after.get(name, 0.0)) for name in before | after}, BEFORE_AND_AFTER)


def closing(result: Reportable, **facts: object) -> list[Block]:
    """The warnings, and what lets a colleague repeat the study."""
    blocks: list[Block] = []
    if result.warnings:
        blocks.append(Heading("Warnings"))
        blocks += [Paragraph(f"• {warning}") for warning in result.warnings]
    details: dict[str, object] = {"case": result.case}
    if result.case_source:
        details["source"] = result.case_source
    details |= facts
    details |= {"time_s": result.seconds, "planner_version": __version__, "command": result.command}
    return [*blocks, Heading("To repeat this study"), Facts(details)]


def closing_of_solve(result: Optimised, bound_name: str) -> list[Block]:
    proof = {
        bound_name: "none" if result.bound is None else result.bound,
        "gap_pct": "none" if result.gap is None else 100 * result.gap,
    }
    return closing(
        result, status=result.status, **proof, method=result.method, seed=result.seed, evaluations=result.evaluations
    )


def convergence_page(result: Optimised, y_title: str) -> Page:
    table = Table(result.convergence)
    work, *columns = result.convergence
    series = [name for name in columns if result.convergence[name].notna().any()]
    if not series:
        return Page("Convergence", [table])
    chart = Chart("convergence", "Convergence", table, work, series, y_title, "line" if work == "rounds" else "scatter")
    return Page("Convergence", [table], [chart])


def first_units(frame: pd.DataFrame, most: int) -> list[Block]:
    """As much of a table of units as suits a summary."""
    blocks: list[Block] = [Table(frame.head(most))]
    rest = len(frame) - most
    if rest > 0:
        blocks.append(Paragraph(f"and {rest} more units, which {mention('output')} writes"))
    return blocks
