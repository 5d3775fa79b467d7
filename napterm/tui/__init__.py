"""The dashboard: a client of the engine."""
