"""Repeated runs of algorithms at equal budgets, and what they show."""
