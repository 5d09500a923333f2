"""planner hosting."""

from planner.cli.commands import Command

HELP = """Find how much generation each bus can take, and which limit stops it.

Each size is for one new unit alone, so the sizes at different buses cannot be added.

Example:  planner hosting ieee69 --v-max 1.05 --load-scale 0.3 -o hosting.xlsx
"""
COMMAND = Command("hosting", HELP, ["studies.hosting.options:HostingOptions"])
