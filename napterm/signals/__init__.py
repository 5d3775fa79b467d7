"""Samples to features. Pure."""
