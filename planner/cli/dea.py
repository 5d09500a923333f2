"""planner dea."""

from planner.cli.commands import Command
from planner.studies.dea.options import DeaOptions

HELP = """Score the rows of any table by data envelopment analysis.

Example:  planner dea depots.xlsx --inputs staff,cost --outputs jobs
"""
COMMAND = Command("dea", HELP, [DeaOptions])
