"""Plain tables as a pandapower network, which pandapower brings up to date if an older version saved them."""

import math
import re
import warnings
from typing import Any

import pandas as pd

from networks.errors import Fault, InputError
from networks.pandapower_import.checks import BUS_COLUMNS
from networks.pandapower_import.saved import BUS_GEODATA, PlainTable, SavedNetwork

# Version 1 counted in kW, and generation as negative.
OLDEST_VERSION = 2


def restore_network(saved: SavedNetwork, label: str) -> Any:
    _check_parameters(saved, label)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandapower remarks on its own use of pandas
        pandapower = _import_pandapower(label)
        _refuse_newer_format(saved, pandapower.__format_version__, label)
        net = pandapower.create_empty_network(add_stdtypes=False)
        net.update(saved.parameters)
        net["format_version"] = saved.parameters.get("format_version") or saved.parameters["version"]
        net["user_pf_options"] = saved.flow_options
        for name, table in saved.tables.items():
            if name in BUS_COLUMNS and table.index:
                net[name] = _frame(table, f"{label}, table {name}").drop(columns="geo", errors="ignore")
        try:
            pandapower.convert_format(net)
        except Exception as error:  # a damaged table can make pandapower raise almost anything
            cause = f"pandapower {pandapower.__version__} cannot read this network ({type(error).__name__}: {error})"
            raise InputError(Fault(cause, label)) from error
    # Of the other elements it matters only whether they are in service.
    for name, table in saved.tables.items():
        if name not in BUS_COLUMNS and "in_service" in table.columns:
            net[name] = _frame(table, f"{label}, table {name}")
    _restore_geodata(net, saved)
    return net


def _restore_geodata(net: Any, saved: SavedNetwork) -> None:
    """After the conversion, so that pandapower never parses it."""
    buses = saved.tables["bus"]
    if "geo" in buses.columns:
        place = buses.columns.index("geo")
        net.bus["geo"] = net.bus.index.map(
            {index: row[place] for index, row in zip(buses.index, buses.rows, strict=True)}
        )
    if BUS_GEODATA in saved.tables:
        table = saved.tables[BUS_GEODATA]
        net[BUS_GEODATA] = pd.DataFrame(table.rows, index=table.index, columns=table.columns)


def _import_pandapower(label: str) -> Any:
    try:
        import pandapower
    except ImportError as error:
        cause = "this is a pandapower network, and reading it needs pandapower; install it with: pip install pandapower"
        raise InputError(Fault(cause, label)) from error
    return pandapower


def _check_parameters(saved: SavedNetwork, label: str) -> None:
    major_version = re.match(r"\d{1,4}", str(saved.parameters.get("version")))
    if major_version is None or int(major_version[0]) < OLDEST_VERSION:
        cause = (
            f"this file names no pandapower version from {OLDEST_VERSION}.0 on; open it in pandapower and save it again"
        )
        raise InputError(Fault(cause, label))
    if "bus" not in saved.tables:
        raise InputError(Fault("the table 'bus' is missing", label))
    for name in ("sn_mva", "f_hz"):
        value = saved.parameters.get(name)
        if not isinstance(value, int | float) or not 0 < value < math.inf:
            raise InputError(Fault(f"the parameter {name} must be a number above 0", label))


def _refuse_newer_format(saved: SavedNetwork, known_format: str, label: str) -> None:
    """Older releases of pandapower would read such a file as if nothing had changed."""
    release = _major_and_minor(saved.parameters["version"])
    saved_format = min(_major_and_minor(saved.parameters.get("format_version")) or release, release)
    if saved_format > _major_and_minor(known_format):
        cause = f"this file's format is newer than the installed pandapower's, {known_format}; upgrade pandapower"
        raise InputError(Fault(cause, label))


def _major_and_minor(version: object) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,4}", str(version))[:2]]


def _frame(table: PlainTable, place: str) -> pd.DataFrame:
    if len(set(table.columns)) < len(table.columns):
        raise InputError(Fault("two columns have the same name", place))
    if None in table.index:
        raise InputError(Fault("a row has no index in its first column", place))
    return pd.DataFrame(table.rows, index=table.index, columns=table.columns)
