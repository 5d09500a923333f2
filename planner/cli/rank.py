"""planner rank."""

from planner.cli.commands import Command
from planner.studies.rank.options import RankOptions

HELP = """Rank the buses by how much a kilowatt there cuts the loss.
"""
COMMAND = Command("rank", HELP, [RankOptions])
