"""Test problems for optimisers."""
