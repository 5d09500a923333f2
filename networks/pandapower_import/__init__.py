"""pandapower networks, from Python or from the files that pandapower saves."""
