"""The default detector: a probability over when sleep began, from whichever sensors are worn."""
