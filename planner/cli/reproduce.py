"""planner reproduce."""

from planner.cli.commands import Command
from planner.studies.reproduce.options import ReproduceOptions

HELP = """Rerun a paper's experiments, and set its figures beside ours.
"""
COMMAND = Command("reproduce", HELP, [ReproduceOptions])
