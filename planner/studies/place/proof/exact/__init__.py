"""Branch and bound on the feeder's own structure. docs/bounds.md gives the argument for its validity."""
