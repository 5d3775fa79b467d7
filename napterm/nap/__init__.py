"""A nap's phases, countdown, wake rules and vitals. Pure."""
