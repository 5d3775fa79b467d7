"""Live sensors: find, connect, watch and reconnect."""
