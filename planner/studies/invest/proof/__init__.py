"""Bounds on the yearly cost, for balanced radial feeders."""
