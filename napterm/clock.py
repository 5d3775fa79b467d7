"""The engine's time base."""

import asyncio
from dataclasses import dataclass


@dataclass(frozen=True)
class Clock:
    """The event loop's monotonic clock, run faster for the demo and for watched replays."""

    speed: float = 1.0

    def now(self) -> float:
        return asyncio.get_running_loop().time() * self.speed

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds / self.speed)
