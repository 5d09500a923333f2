"""planner cases, check, export and profile."""

from planner.cli.commands import Command

EXPORT_HELP = """Write a case out, to convert it or to use it as a template.

Example:  planner export ieee33 -o my-feeder.xlsx
"""
PROFILE_HELP = """Join load, solar, wind and price files into one profile.

Example:  planner profile --load meter.csv --solar pvgis.csv --timezone Europe/Rome -o year.csv
"""
CASES = Command("cases", "List the bundled cases.")
CHECK = Command(
    "check", "Read a case, and list its contents or all of its faults.", ["framework.common_options:OnCase"]
)
EXPORT = Command("export", EXPORT_HELP, ["cases.options:ExportOptions"])
PROFILE = Command("profile", PROFILE_HELP, ["cases.options:ProfileOptions"])
