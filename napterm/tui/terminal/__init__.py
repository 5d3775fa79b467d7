"""What the terminal can do, and the bytes that pass to and from it."""
