"""The message that waits on the server, to wake the user if this machine dies.

Run as a module, it withdraws the messages that an engine had to leave behind.
"""

import asyncio
import logging
import os
import subprocess
import sys
from dataclasses import dataclass

import msgspec

from napterm.alarm.note import Note
from napterm.alarm.ntfy import NtfyError, Topic
from napterm.clock import Clock
from napterm.tasks import Tasks

log = logging.getLogger(__name__)

AFTER_S = 60.0  # time to stop the real alarm first
_SHORTEST_DELAY_S = 11.0  # a server refuses less than 10
_SAME_TIME_S = 5.0
_LEFT_VARIABLE = "NAPTERM_WITHDRAW"
_WORDS = ("Wake up", "Your nap's time is up. This is napterm's backup alarm.")


@dataclass
class Pending:
    """A message that the server may hold. It is `sure` once the server has said so."""

    topic: Topic
    key: str
    due_at: float
    sure: bool = False


class Backstop:
    """Keeps the server in step with what is wanted, one request at a time."""

    def __init__(self, clock: Clock) -> None:
        self.problem: str | None = None
        self._clock = clock
        self._note = Note("phone-backstop.json")
        self._pending = self._note.read(list[Pending]) or []
        self._wanted: Pending | None = None
        self._able: bool | None = None  # whether the server can withdraw, asked once a nap
        self._tasks = Tasks()
        self._worker: asyncio.Task[None] | None = None
        self._news = asyncio.Event()

    def keep(self, topic: Topic, key: str, rings_in_s: float | None) -> None:
        """Back up an alarm. With no time, as while it rings, the message stays where it is."""
        if not self._wanted or (self._wanted.topic, self._wanted.key) != (topic, key):
            self._wanted, self._able = Pending(topic, key, 0.0), None
            self._news.set()
        if rings_in_s is not None:
            due_at = self._clock.wall() + rings_in_s + AFTER_S
            if abs(due_at - self._wanted.due_at) > _SAME_TIME_S:
                self._wanted.due_at = due_at
                self._news.set()
        self._work()

    def withdraw(self) -> None:
        if self._wanted:
            self._wanted = None
            self._news.set()
        self._work()

    async def close(self) -> None:
        """A running nap keeps its message. Any other is left to a process of its own."""
        await self._tasks.cancel()
        if left := self._unwanted():
            try:
                subprocess.Popen(  # noqa: ASYNC220
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {_LEFT_VARIABLE: msgspec.json.encode(left).decode()},
                    start_new_session=True,
                )
            except OSError as error:
                log.warning("The phone's backup alarm is left to the next engine: %s", error)
        await self._note.settle()

    def _work(self) -> None:
        if not self._worker:
            self._worker = self._tasks.start(self._keep_in_step())

    def _unwanted(self) -> list[Pending]:
        wanted = self._wanted and (self._wanted.topic, self._wanted.key)
        return [one for one in self._pending if (one.topic, one.key) != wanted]

    async def _keep_in_step(self) -> None:
        failures = 0
        while True:
            self._news.clear()
            problem, pause_s = None, None
            for step, harm in (
                (self._schedule, "The phone may not ring, or not on time"),
                (self._clear, "The phone may still ring for a nap that is over"),
            ):
                try:
                    await step()
                except NtfyError as error:
                    problem = problem or f"{harm}: {error} `napterm phone` tests it."
                    pause_s = error.pause_s(failures + 1)
            if problem and problem != self.problem:
                log.warning("%s", problem)
            self.problem, failures = problem, failures + 1 if problem else 0
            try:
                await asyncio.wait_for(self._news.wait(), pause_s)
            except TimeoutError:
                continue

    async def _schedule(self) -> None:
        if not (wanted := self._wanted) or self._delay_s(wanted) < _SHORTEST_DELAY_S:
            return
        held = next((one for one in self._pending if one not in self._unwanted()), None)
        if not held:
            if self._able is None:
                able = await wanted.topic.can_withdraw()
                if wanted is not self._wanted:
                    return
                self._able = able
            if not self._able:
                return
            held = Pending(wanted.topic, wanted.key, wanted.due_at)
            self._pending.append(held)
        elif held.sure and abs(held.due_at - wanted.due_at) <= _SAME_TIME_S:
            return
        # Noted first, since a request whose answer is lost may still have arrived.
        due_at = wanted.due_at
        held.due_at, held.sure = max(held.due_at, due_at), False
        self._note.write(self._pending)
        await held.topic.schedule(held.key, self._delay_s(wanted), *_WORDS)
        held.due_at, held.sure = due_at, True
        self._note.write(self._pending)

    async def _clear(self) -> None:
        for one in self._unwanted():
            await _withdraw(one, self._clock)
            self._pending.remove(one)
            self._note.write(self._pending)

    def _delay_s(self, one: Pending) -> float:
        return one.due_at - self._clock.wall()


async def _withdraw(one: Pending, clock: Clock) -> None:
    """A failure no longer matters once the message has been delivered."""
    try:
        await one.topic.withdraw(one.key)
    except NtfyError:
        if clock.wall() < one.due_at:
            raise


async def _withdraw_all(left: list[Pending], clock: Clock) -> None:
    while left:
        try:
            await _withdraw(left[-1], clock)
            left.pop()
        except NtfyError as error:
            await clock.sleep(error.pause_s(3))


if __name__ == "__main__":
    asyncio.run(
        _withdraw_all(msgspec.json.decode(os.environ[_LEFT_VARIABLE], type=list[Pending]), Clock())
    )
