"""Multi-phase feeders as data, and their batched power flow."""
