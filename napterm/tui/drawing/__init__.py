"""Pure functions from values to lines of text, for the dashboard and the commands alike."""
