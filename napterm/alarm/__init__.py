"""Whatever reaches the sleeper: the tone, players and commands. It knows no engine."""
