"""Which thermal units to run in each hour, and at what output."""
