"""Pure functions from a `View` and a size to lines of text."""
