"""How a network runs as it stands: its power flow, its limits and its loss sensitivities."""
