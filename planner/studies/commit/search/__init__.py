"""Commitment for the search algorithms: a compiled repair and dispatch."""
