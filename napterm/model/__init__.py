"""The values that every layer shares. Only `samples` imports numpy."""
