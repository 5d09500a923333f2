"""planner compare, with one subcommand for each study, and planner algorithms."""

import re
from functools import partial
from typing import Any

import typer

import planner
from planner.cli.commands import Command
from planner.framework.common_options import OnCase
from planner.studies.commit.options import CommitQuestion
from planner.studies.compare.options import CompareSettings, FunctionsQuestion, OnSuite
from planner.studies.dispatch.options import DispatchQuestion
from planner.studies.pareto.options import FrontObjectives, OverOutputRange
from planner.studies.place.options import PlaceQuestion
from planner.studies.reconfigure.options import NOT_OFFERED, ReconfigureQuestion

# What a bare --resume stands for. No file can have this name.
BARE_RESUME = "/"
PLACE_HELP = """On a placement.

Example:  planner compare place ieee69 --units 3 --algorithms eo,sba,de -o compare.xlsx
"""
ALGORITHMS = Command("algorithms", "List the algorithms, with their sources and parameters.")

app = typer.Typer(help="Compare algorithms at equal budgets, against the proven optimum.", no_args_is_help=True)


def _compare(study: str, given: dict[str, Any]) -> object:
    if "runs_file" not in given and "output" not in given:
        name = re.sub(r"[^\w.-]+", "-", f"compare-{study}-{given['case']}")
        given["runs_file"] = f"{name[:100]}.runs.jsonl"
    if given.get("resume") == BARE_RESUME:
        given["resume"] = True
    return planner.compare(study, **given)


def _add(study: str, text: str, *question: type, without: tuple[str, ...] = ()) -> None:
    Command(study, text, [*question, CompareSettings], without, call=partial(_compare, study)).add_to(app)


_add("place", PLACE_HELP, OnCase, PlaceQuestion, FrontObjectives, OverOutputRange)
_add("reconfigure", "On a reconfiguration.", OnCase, ReconfigureQuestion, without=NOT_OFFERED)
_add("dispatch", "On a dispatch.", OnCase, DispatchQuestion, FrontObjectives)
_add("commit", "On a unit commitment.", OnCase, CommitQuestion)
_add("functions", "On test functions.", OnSuite, FunctionsQuestion)


def with_resume_value(words: list[str]) -> list[str]:
    """The parser has no options whose value may be left out, so a bare --resume is given one."""
    completed = list(words)
    for position, word in enumerate(words):
        is_last = position + 1 == len(words)
        if word == "--resume" and (is_last or words[position + 1].startswith("-")):
            completed[position] = f"--resume={BARE_RESUME}"
    return completed
