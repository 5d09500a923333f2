"""planner hosting."""

from planner.cli.commands import Command

HELP = """Find the largest unit that each bus can take, and the limit that stops it.

Example:  planner hosting ieee69 --v-max 1.05 --load-scale 0.3 -o hosting.xlsx
"""
COMMAND = Command("hosting", HELP, ["studies.hosting.options:HostingOptions"])
