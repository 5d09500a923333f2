"""Searches for a Pareto front, and the measures of one."""
