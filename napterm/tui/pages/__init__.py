"""Stored naps and profiles as lines of text, for the commands and the dashboard alike."""
