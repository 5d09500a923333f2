"""Load and generation by period: a day, weighted typical days, or a year."""
