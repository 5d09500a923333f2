"""Hosting capacity: how much can connect at each bus."""
