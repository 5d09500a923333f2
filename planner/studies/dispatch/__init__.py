"""Economic and emission dispatch for one hour."""
