"""A nap's phases, countdown, wake rules and summary. Pure."""
