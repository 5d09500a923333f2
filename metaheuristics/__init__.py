"""Optimisers behind one interface. Nothing here knows about power."""
