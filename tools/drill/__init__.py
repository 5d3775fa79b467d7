"""The fault drill: real processes, short naps, one fault each."""
