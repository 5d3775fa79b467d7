"""What a client may ask of the engine, how it connects, and how it starts one."""
