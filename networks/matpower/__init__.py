"""MATPOWER case files, read without being executed."""
