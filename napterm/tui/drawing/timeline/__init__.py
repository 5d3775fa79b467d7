"""A nap's story: lanes of signals over one time axis."""
