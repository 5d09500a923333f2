"""AC power flow, for one operating point or a batch."""
