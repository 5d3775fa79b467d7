"""The nap that is about to begin, or is running."""
