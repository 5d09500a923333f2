"""planner commit."""

from planner.cli.commands import Command
from planner.studies.commit.options import CommitOptions

HELP = """Decide which units run in each hour, for the least cost.

Example:  planner commit kazarlis10 -o schedule.xlsx
"""
COMMAND = Command("commit", HELP, [CommitOptions])
