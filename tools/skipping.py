"""A clock that can be skipped forward, for running a real engine through hours in seconds."""

import asyncio
import time

from napterm.clock import Clock


class SkippingClock(Clock):
    """Takes over the running loop's time. Between skips it runs as usual, so threads can finish."""

    def __init__(self) -> None:
        loop = asyncio.get_running_loop()
        self._skipped_s = self._wall_error_s = 0.0
        loop.time = lambda: time.monotonic() + self._skipped_s  # type: ignore[method-assign]

    def wall(self) -> float:
        return time.time() + self._skipped_s + self._wall_error_s

    def set_wall_forward(self, seconds: float) -> None:
        self._wall_error_s += seconds

    async def skip(self, seconds: float, step_s: float = 1.0) -> None:
        """Let whatever comes due run after each step."""
        while seconds > 0:
            self._skipped_s += min(step_s, seconds)
            seconds -= step_s
            for _ in range(3):
                await asyncio.sleep(0)
