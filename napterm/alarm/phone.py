"""Rings the phone, and listens for its Stop and Snooze buttons."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import aclosing, suppress
from itertools import count

from napterm.alarm.ntfy import NtfyError, Topic
from napterm.clock import Clock
from napterm.tasks import Tasks

log = logging.getLogger(__name__)

# The pause after each message. They span the alarm's half hour, and the public server allows
# 250 messages a day.
PAUSES_S = (30.0,) * 10 + (120.0,) * 13
_STEADY_S = 60.0  # a subscription that lasted this long has not failed


class Phone:
    """`answer` takes "stop" or "snooze". Only a reply with the alarm's token counts."""

    def __init__(self, clock: Clock, answer: Callable[[str], None]) -> None:
        self._clock = clock
        self._answer = answer
        self._tasks = Tasks()
        self._alarm: tuple[Topic, str] | None = None
        self._ringing: asyncio.Task[None] | None = None
        self._listening: asyncio.Task[None] | None = None
        self._problems: dict[str, str] = {}

    @property
    def problem(self) -> str | None:
        return min(self._problems.values(), default=None)

    def follow(self, topic: Topic | None, token: str, *, ringing: bool, asking: bool) -> None:
        """`token` is empty unless an alarm is ringing or snoozed, or "Are you up?" is asked."""
        alarm = (topic, token) if topic and token else None
        if self._ringing and (alarm != self._alarm or not ringing):
            self._ringing.cancel()
            self._ringing = None
        if alarm and ringing and not self._ringing:
            self._ringing = self._tasks.start(self._ring(*alarm))
        if alarm != self._alarm:
            if alarm and asking:
                self._tasks.start(self._ask(*alarm))
            if self._listening:
                self._listening.cancel()
            self._listening = self._tasks.start(self._listen(*alarm)) if alarm else None
            self._alarm, self._problems = alarm, {}

    async def close(self) -> None:
        await self._tasks.cancel()

    async def _ring(self, topic: Topic, token: str) -> None:
        buttons = {"Stop": f"stop {token}", "Snooze": f"snooze {token}"}
        for pause_s in PAUSES_S:
            for failures in count(1):
                try:
                    await topic.publish("Wake up", "Your nap is over.", buttons)
                    break
                except NtfyError as error:
                    self._warn("ring", f"The phone is not ringing: {error}")
                    await self._clock.sleep(error.pause_s(failures))
            self._problems.pop("ring", None)
            await self._clock.sleep(pause_s)

    async def _ask(self, topic: Topic, token: str) -> None:
        """Once only: if it is lost, the alarm follows."""
        with suppress(NtfyError):
            await topic.publish(
                "Are you up?", "Say so, or it rings again.", {"Yes": f"stop {token}"}
            )

    async def _listen(self, topic: Topic, token: str) -> None:
        failures = 0
        while True:
            began, error = self._clock.now(), NtfyError(topic.server, "has hung up")
            try:
                async with aclosing(topic.replies()) as replies:
                    async for reply in replies:
                        self._problems.pop("listen", None)
                        # Each new subscription repeats the last replies, and a snooze counts once.
                        if reply == f"stop {token}":
                            self._answer("stop")
                        elif reply == f"snooze {token}" and self._ringing:
                            self._answer("snooze")
            except NtfyError as failure:
                error = failure
            failures = failures + 1 if self._clock.now() - began < _STEADY_S else 0
            if failures:
                self._warn("listen", f"The phone's Stop and Snooze may not work: {error}")
            await self._clock.sleep(error.pause_s(failures))

    def _warn(self, job: str, problem: str) -> None:
        problem += " `napterm phone` tests it."
        if self._problems.get(job) != problem:
            log.warning("%s", problem)
        self._problems[job] = problem
