"""Which switches to open, alone or together with new units."""
