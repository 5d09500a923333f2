"""Buses in order of their loss sensitivity."""
