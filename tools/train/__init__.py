"""Fits the `fusion` detector on laboratory recordings, and scores it on people it has not seen."""
