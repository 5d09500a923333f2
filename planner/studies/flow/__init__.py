"""The AC power flow, with or without new units."""
