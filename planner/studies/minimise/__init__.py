"""One run of any algorithm on a user's own function."""
