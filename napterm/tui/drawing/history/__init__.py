"""Past naps, their reports and their statistics."""
