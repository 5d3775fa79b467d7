"""Bytes to samples, one module a protocol. Pure."""
