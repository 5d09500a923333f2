"""Finding good configurations, with no promise of the best."""
