"""Pareto fronts of placement and dispatch."""
