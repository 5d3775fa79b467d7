"""The engine's time base."""

import asyncio
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Clock:
    """The event loop's monotonic clock, run faster for the demo and for watched replays."""

    speed: float = 1.0

    def now(self) -> float:
        return asyncio.get_running_loop().time() * self.speed

    def wall(self) -> float:
        """Unix time, which may jump."""
        return time.time()

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds / self.speed)
