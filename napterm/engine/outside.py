"""Tells the phone and the user's commands what the nap is doing."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from napterm.alarm.events import Commands
from napterm.alarm.note import Note
from napterm.clock import Clock
from napterm.config import Config
from napterm.engine.running_nap import RunningNap
from napterm.model.naps import Phase
from napterm.nap.nap import UP_ANSWER_S

if TYPE_CHECKING:
    from napterm.alarm.backstop import Backstop
    from napterm.alarm.phone import Phone


@dataclass(frozen=True)
class Told:
    """How far a nap has been told. It is saved, so that a resumption repeats nothing.

    `token` is new each time the alarm starts, and lasts through the snooze that follows. It is
    also new for each "Are you up?".
    """

    uid: str
    asleep: bool = False
    near: bool = False
    ringing: bool = False
    snoozes: int = 0
    ended: bool = False
    token: str = ""
    asking: bool = False


class Outside:
    """`answer` takes "stop" or "snooze" from the phone."""

    def __init__(self, clock: Clock, answer: Callable[[str], None]) -> None:
        self._clock = clock
        self._answer = answer
        self._commands = Commands()
        self._note = Note("events-told.json")
        self._told = Told("")
        self._seen_uid = ""
        self._opening = True  # a nap that is there on the first tick has been resumed
        self._phone: tuple[Phone, Backstop] | None = None

    @property
    def warnings(self) -> list[str]:
        phone = [part.problem for part in self._phone or () if part.problem]
        return [*phone[:1], *self._commands.problems.values()]

    def follow(self, running: RunningNap | None, config: Config) -> None:
        """Called on every tick of a live engine."""
        resumed, self._opening = self._opening, False
        if running:
            last, self._seen_uid = self._seen_uid, running.record.uid
            if last != self._seen_uid and not resumed and not running.ended:
                return  # config.toml is read again just after a nap's first tick
            self._tell_events(running, config, resumed)
        if config.topic or self._phone:
            self._tell_phone(running, config)

    async def close(self) -> None:
        """The engine is ending, perhaps to come back."""
        for part in (*(self._phone or ()), self._commands):
            await part.close()
        await self._note.settle()

    def _tell_events(self, running: RunningNap, config: Config, resumed: bool) -> None:
        uid, was = running.record.uid, self._told
        begins = was.uid != uid and not resumed
        if begins:
            was, self._commands.problems = Told(uid), {}
        elif resumed:
            saved = self._note.read(Told)
            guess = _progress(Told(uid), running, config)
            guess = replace(guess, ringing=False, ended=False)
            was = saved if saved and saved.uid == uid else guess
        now = _progress(was, running, config)
        if now != self._told and (config.events or config.topic):
            self._note.write(now)
        self._told = now
        for event, happened in {
            "start": begins,
            "asleep": now.asleep and not was.asleep,
            "before_alarm": now.near and not was.near,
            "snooze": now.snoozes > was.snoozes,
            "ring": now.ringing and now.token != was.token,
            "end": now.ended and not was.ended,
        }.items():
            if happened:
                self._commands.run(event, _facts(running), config)

    def _tell_phone(self, running: RunningNap | None, config: Config) -> None:
        from napterm.alarm.backstop import Backstop
        from napterm.alarm.ntfy import Topic
        from napterm.alarm.phone import Phone

        self._phone = self._phone or (Phone(self._clock, self._answer), Backstop(self._clock))
        (phone, backstop), topic, told = self._phone, Topic.of(config), self._told
        phone.follow(topic, told.token if running else "", ringing=told.ringing, asking=told.asking)
        if not (topic and running) or running.over:
            backstop.withdraw()
        elif (asks_s := running.nap.up_check_s) is not None:
            backstop.keep(topic, told.uid, asks_s + UP_ANSWER_S - running.elapsed_s)
        elif running.nap.watching:
            backstop.keep(topic, told.uid, running.nap.plan.limit_s - running.elapsed_s)
        else:
            backstop.keep(topic, told.uid, None if told.ringing else running.rings_in_s())


def _progress(was: Told, running: RunningNap, config: Config) -> Told:
    nap, token = running.nap, was.token
    ringing = nap.phase is Phase.RINGING
    anew = ringing and (not was.ringing or nap.outcome.snoozes > was.snoozes)
    if anew or (nap.asking_up and not was.asking):
        token = secrets.token_hex(8)
    near = nap.watching and (running.rings_in_s() or 0) <= config.before_alarm_min * 60
    return Told(
        was.uid,
        asleep=was.asleep or nap.outcome.onset_s is not None,
        near=was.near or near,
        ringing=ringing,
        snoozes=nap.outcome.snoozes,
        ended=running.ended and not ringing,
        token=token if ringing or nap.asking_up or nap.phase is Phase.SNOOZED else "",
        asking=nap.asking_up,
    )


def _facts(running: RunningNap) -> dict[str, object]:
    status = running.status()
    numbers = {
        "started_at": status.started_at,
        "elapsed_s": status.elapsed_s,
        "nap_s": status.nap_s,
        "limit_s": status.limit_s,
        "onset_s": status.onset_s,
        "slept_s": status.slept_s,
        "alarm_in_s": running.rings_in_s(),
        "snoozes": status.snoozes,
    }
    return {
        "uid": status.uid,
        "profile": running.record.sleeper.profile.name,
        "alarm_reason": status.alarm_reason,
        "ending": status.ending,
        **{name: None if value is None else round(value) for name, value in numbers.items()},
    }
