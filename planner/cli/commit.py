"""planner commit."""

from planner.cli.commands import Command

HELP = """Decide which thermal units run in each hour, for the least cost.

Example:  planner commit kazarlis10 -o schedule.xlsx
"""
COMMAND = Command("commit", HELP, ["studies.commit.options:CommitOptions"])
