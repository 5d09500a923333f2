"""planner samples, cases, check, export and profile."""

from planner.cli.commands import Command

EXPORT_HELP = """Write a case as a workbook, CSV or MATPOWER, to convert it or as a template.

Example:  planner export ieee33 -o my-feeder.xlsx
"""
PROFILE_HELP = """Join load, solar, wind and price files into one profile.

A profile is a table of load and output for each period. Give it to a study as --profile.

Example:  planner profile --load meter.csv --solar pvgis.csv --timezone Europe/Rome -o year.csv
"""
SAMPLES_HELP = """Write the made-up files that the manual's worked examples use.

They are a feeder in a workbook, an OpenDSS feeder, meter readings and a solar download. No file is overwritten.
"""
SAMPLES = Command("samples", SAMPLES_HELP, ["cases.options:SamplesOptions"])
CASES = Command("cases", "List the networks and fleets that come with Planner.")
CHECK = Command(
    "check",
    "Read your network or fleet, and list what it holds or what is wrong with it.",
    ["framework.common_options:OnCase"],
)
EXPORT = Command("export", EXPORT_HELP, ["cases.options:ExportOptions"])
PROFILE = Command("profile", PROFILE_HELP, ["cases.options:ProfileOptions"])
