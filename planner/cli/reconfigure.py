"""planner reconfigure."""

from planner.cli.commands import Command
from planner.studies.reconfigure.options import NOT_OFFERED, ReconfigureOptions

HELP = """Find which switches to open for the least loss, alone or with new units.

The answer is radial, supplies every bus, and comes with a proven bound. Ctrl-C gives the best so far.

Example:  planner reconfigure ieee33 -o switching.xlsx
"""
COMMAND = Command("reconfigure", HELP, [ReconfigureOptions], without=NOT_OFFERED)
