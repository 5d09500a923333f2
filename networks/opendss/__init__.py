"""OpenDSS scripts: reading them with the engine, checking plans in it, and writing plans for it."""
