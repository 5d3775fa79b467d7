"""Features to sleep onset and depth, and learning from ratings. Pure."""
