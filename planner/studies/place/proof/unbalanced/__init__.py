"""The proof on an unbalanced feeder with frozen controls. It encloses every solution that could beat the best plan."""
