"""Where to build generation, and how large."""
