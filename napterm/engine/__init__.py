"""The process that runs naps and rings the alarm, and the clients that talk to it."""
