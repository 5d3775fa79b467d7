"""Textual widgets that show the lines which `drawing` makes."""
