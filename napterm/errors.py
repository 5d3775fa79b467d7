"""Errors that are shown to the user as they stand, with no traceback."""


class NaptermError(Exception):
    """A failure whose message names the cause and the cure. Commands exit with 1."""


class UsageError(NaptermError):
    """A value the user gave cannot be used. Commands exit with 2."""
