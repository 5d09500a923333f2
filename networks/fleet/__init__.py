"""Generating fleets: their data, their tables and the pglib-uc format."""
