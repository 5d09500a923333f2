"""Preparing the input of a study."""
