"""The options of `place` that `reconfigure` leaves out. The command line needs these without the declarations."""

# These apply only to unbalanced feeders, which are refused.
NOT_OFFERED = ("controls", "max_unbalance_pct", "three_phase")
