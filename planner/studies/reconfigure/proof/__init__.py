"""Bounds that no radial configuration can beat. docs/reconfiguration.md says why they hold."""
