"""Tells the phone and the user's commands what the nap is doing."""

from collections.abc import Callable

from napterm.clock import Clock
from napterm.config import Config
from napterm.engine.running_nap import RunningNap


class Outside:
    """`answer` takes "stop" or "snooze" from the phone."""

    def __init__(self, clock: Clock, answer: Callable[[str], None]) -> None:
        self.warnings: list[str] = []

    def follow(self, running: RunningNap | None, config: Config) -> None:
        """Called on every tick of a live engine."""

    async def close(self) -> None:
        """The engine is ending, perhaps to come back."""
