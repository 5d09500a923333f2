"""Writing a case out, to convert it or to use it as a template."""

from pathlib import Path

from networks.arguments import argument
from networks.fleet.model import Fleet
from networks.fleet.schema import FLEET_TABLES
from networks.graph_tables import graph_rows
from networks.investment_schema import INVESTMENT_TABLES
from networks.matpower.writing import matpower_text
from networks.profiles.reading import PROFILES
from networks.reading import Network
from networks.schema import NETWORK_TABLES
from networks.sources import open_source
from networks.tables.sheet import Sheet
from planner.cases.example_technologies import EXAMPLE_TECHNOLOGIES
from planner.cases.inspecting import load_case
from planner.cases.results import ExportResult
from planner.cases.template import template_files
from planner.framework.checks import InputChecks
from planner.framework.common_options import PathLike
from planner.framework.outputs import check_destination, write_file

# Offered in every exported case, even when empty, since users often need to fill them in.
OFFERED_COLUMNS = {
    "buses": ("type", "base_kv", "load_kw", "load_kvar", "shunt_kvar", "v_set_pu", "v_min_pu", "v_max_pu"),
    "branches": ("rating_kva", "rating_a", "in_service", "switchable"),
    "generators": ("p_kw", "q_kvar", "q_min_kvar", "q_max_kvar"),
    "sites": ("technology", "max_size_kw", "connection_cost"),
    "settings": ("description", "source", "base_mva", "v_min_pu", "v_max_pu"),
}
OFFERED_FLEET_COLUMNS = {
    "units": (
        "cost_a_per_h",
        "cost_b_per_mwh",
        "cost_c_per_mw2h",
        "p_initial_mw",
        "ramp_up_mw_per_h",
        "ramp_down_mw_per_h",
    ),
    "demand": ("reserve_mw",),
    "settings": ("description", "source", "demand_mw"),
}


def export(case: object, output: PathLike) -> ExportResult:
    """Write a case as a workbook (.xlsx), a MATPOWER file (.m) or, with no suffix, a folder of CSV files."""
    checks = InputChecks()
    path = Path(output).expanduser()
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix not in ("", ".xlsx", ".m"):
        checks.fault(f"'{output}' must end in .xlsx or .m, or name a folder", argument("output"))
    read = checks.load(load_case, case)
    notes = list(read.warnings)
    contents = {}
    if isinstance(read, Fleet) and suffix == ".m":
        checks.fault("a MATPOWER file holds a network; write a fleet as .xlsx or as a folder", argument("output"))
    elif isinstance(read, Fleet):
        contents = template_files(path, FLEET_TABLES, read.rows, read.settings, OFFERED_FLEET_COLUMNS)
    elif suffix == ".m":
        text, changes = matpower_text(read.graph, path.stem)
        contents = {path: text.encode()}
        notes += changes
        notes += [f"MATPOWER's format differs: the sheet '{name}' is left out" for name in _sheets_to_copy(read)]
    else:
        copied = _sheets_to_copy(read)
        rows = {**graph_rows(read.graph), "technologies": EXAMPLE_TECHNOLOGIES, "sites": []}
        tables = (*NETWORK_TABLES, *INVESTMENT_TABLES)
        contents = template_files(path, tables, rows, read.graph.graph, OFFERED_COLUMNS, copied)
    for file in contents:
        check_destination(file, "output", read.files, checks)
    checks.raise_faults()
    files = tuple(write_file(file, content, notes) for file, content in contents.items())
    return ExportResult(case=read.name, files=files, warnings=tuple(notes))


def _sheets_to_copy(network: Network) -> dict[str, Sheet]:
    """Those of the case's own sheets that are no part of its graph."""
    book = open_source(network.origin).book if network.origin else None
    sheets = {table.name: book.sheet_named(table) for table in (PROFILES, *INVESTMENT_TABLES)} if book else {}
    return {name: sheet for name, sheet in sheets.items() if sheet}
