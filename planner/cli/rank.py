"""planner rank."""

from planner.cli.commands import Command

HELP = """Rank the buses by how much a kilowatt there cuts the loss.

Example:  planner rank ieee69
"""
COMMAND = Command("rank", HELP, ["studies.rank.options:RankOptions"])
