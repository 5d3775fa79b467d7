"""Delimiters, numbers, dates and columns, for any text table. It knows no format."""
