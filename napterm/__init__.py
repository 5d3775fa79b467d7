"""A nap timer that counts from the moment you fall asleep.

The command line and its JSON are the interface. Every module in this package is internal.
"""

__version__ = "0.2.0"
__all__ = ["__version__"]
