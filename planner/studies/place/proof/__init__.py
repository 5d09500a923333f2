"""Bounds on the best plan."""
