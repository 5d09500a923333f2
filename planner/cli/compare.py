"""planner compare, with one subcommand for each study, and planner algorithms."""

import re
from functools import partial
from typing import Any

import planner
from planner.cli.commands import Command, ParentCommand
from planner.studies.reconfigure.not_offered import NOT_OFFERED

# What a bare --resume stands for. No file can have this name.
BARE_RESUME = "/"
PLACE_HELP = """Compare algorithms on placing new units.

Example:  planner compare place ieee69 --units 3 --algorithms eo,sba,de -o compare.xlsx
"""
ALGORITHMS = Command("algorithms", "List the search algorithms, with their sources and parameters.")
HELP = "Compare search algorithms at equal effort, against the best possible answer."
CASE = "framework.common_options:OnCase"
OBJECTIVES = "studies.pareto.options:FrontObjectives"


def _compare(study: str, given: dict[str, Any]) -> object:
    if "runs_file" not in given and "output" not in given:
        name = re.sub(r"[^\w.-]+", "-", f"compare-{study}-{given['case']}")
        given["runs_file"] = f"{name[:100]}.runs.jsonl"
    if given.get("resume") == BARE_RESUME:
        given["resume"] = True
    return planner.compare(study, **given)


def _subcommand(study: str, text: str, *question: str, without: tuple[str, ...] = ()) -> Command:
    options = [*question, "studies.compare.options:CompareSettings"]
    return Command(study, text, options, without, call=partial(_compare, study))


PLACE = _subcommand(
    "place",
    PLACE_HELP,
    CASE,
    "studies.place.options:PlaceQuestion",
    OBJECTIVES,
    "studies.pareto.options:OverOutputRange",
)
RECONFIGURE = _subcommand(
    "reconfigure",
    "Compare algorithms on choosing which switches to open.",
    CASE,
    "studies.reconfigure.options:ReconfigureQuestion",
    without=NOT_OFFERED,
)
DISPATCH = _subcommand(
    "dispatch",
    "Compare algorithms on dispatching thermal units.",
    CASE,
    "studies.dispatch.options:DispatchQuestion",
    OBJECTIVES,
)
COMMIT = _subcommand(
    "commit", "Compare algorithms on committing thermal units.", CASE, "studies.commit.options:CommitQuestion"
)
FUNCTIONS = _subcommand(
    "functions",
    "Compare algorithms on mathematical test functions.",
    "studies.compare.options:OnSuite",
    "studies.compare.options:FunctionsQuestion",
)
COMMAND = ParentCommand("compare", HELP, [PLACE, RECONFIGURE, DISPATCH, COMMIT, FUNCTIONS])


def with_resume_value(words: list[str]) -> list[str]:
    """The parser has no options whose value may be left out, so a bare --resume is given one."""
    completed = list(words)
    for position, word in enumerate(words):
        is_last = position + 1 == len(words)
        if word == "--resume" and (is_last or words[position + 1].startswith("-")):
            completed[position] = f"--resume={BARE_RESUME}"
    return completed
