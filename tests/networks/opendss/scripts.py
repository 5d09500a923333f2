"""Small scripts, and the plain engine as their oracle."""

import numpy as np
from dss import DSS

from networks.opendss.reading import read_opendss
from networks.opendss.records import BASE_CASE_OPTIONS

SMALL = """\
New Circuit.small Bus1=head BasekV=12.47 pu=1.02
New Line.first Bus1=head Bus2=middle Length=3
New Line.second Bus1=middle Bus2=tail Length=3
New Load.shop Bus1=tail kV=12.47 kW=900 kvar=300
"""
BASES = "Set VoltageBases=[12.47 4.16 0.48 0.208]\nCalcVoltageBases\n"


def write(folder, text, name="master.dss"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def read_small(folder, more="", last=""):
    """`more` starts at line 5."""
    return read_opendss(write(folder, f"{SMALL}{more}\n{BASES}{last}"))


def engine_after(master, *scripts):
    """The circuit of an engine that has run the user's own file, with nothing cleaned."""
    DSS.AllowChangeDir = False
    DSS.Text.Commands(["Clear", "Set DefaultBaseFrequency=60", f'Redirect "{master}"', f"Set {BASE_CASE_OPTIONS}"])
    for script in scripts or ["Solve"]:
        DSS.Text.Commands(script)
    assert DSS.ActiveCircuit.Solution.Converged
    return DSS.ActiveCircuit


def node_voltages_pu(circuit, feeder):
    volts = dict(zip(circuit.YNodeOrder, np.array(circuit.YNodeVarray).view(complex), strict=True))
    names = [f"{feeder.buses[node.bus].name}.{node.number}".upper() for node in feeder.nodes]
    return np.array([volts[name] for name in names]) / feeder.node_base_v
