"""Finding good plans, with no claim on the best."""
