"""The loop that joins sensors, nap, alarm and store."""

import asyncio
import logging
import os
from contextlib import suppress

from napterm.alarm.ringer import Alarm
from napterm.clock import Clock
from napterm.config import load_config
from napterm.control.script import DEMO_DEVICE, Playback, Script
from napterm.control.systemd import logout_problem
from napterm.engine.checkpoint import Checkpoint
from napterm.engine.guard import Guard
from napterm.engine.journal import BATCH_S, Journal, close_orphans
from napterm.engine.keeper import Keeper
from napterm.engine.preview import Preview
from napterm.engine.sensors import Sensors
from napterm.engine.session import Session
from napterm.model import samples
from napterm.model.naps import Ending, Phase, Plan
from napterm.model.numbers import DAY_S
from napterm.model.samples import Block
from napterm.model.sleeper import Sleeper
from napterm.model.status import Live, Status
from napterm.nap.nap import replay
from napterm.store.store import StoreError
from napterm.tasks import Tasks
from napterm.wording import plain

log = logging.getLogger(__name__)

IDLE_S = 30.0  # with no client for this long, sensors are released and an on-demand engine exits
PROMPT_S = 15 * 60.0  # how long the rating prompt waits for a dashboard
RETRY_WRITES_S = 3600.0


class Engine:
    """Call `tick` after any change. `changed` is replaced, and the old one set, on each tick."""

    def __init__(self, clock: Clock, guard: Guard | None, script: Script | None = None) -> None:
        self.clock = clock
        self.script = script
        self.keeper = Keeper()
        self.journal = Journal(self.keeper, guard)
        self.sensors = Sensors(clock, self.keeper, self._sense)
        self.alarm = Alarm(load_config())
        self.session: Session | None = None
        self.notes: list[str] = []  # warnings that last until the next nap
        self.watchers = 0
        self.changed = asyncio.Event()
        self.tasks = Tasks()
        self.last_uid: str | None = None  # the newest nap that this engine has run
        self._playback: Playback | None = None
        self._failures_logged = 0
        self._loop = asyncio.get_running_loop()
        self._used_at = self._watched_at = self._flushed_at = self._loop.time()
        self._watched_at -= IDLE_S
        self._timer = self._loop.call_soon(self.tick)

    @property
    def phase(self) -> Phase:
        return self.session.nap.phase if self.session else Phase.IDLE

    @property
    def napping(self) -> bool:
        return self.session is not None and not self.session.ended

    @property
    def unwanted(self) -> bool:
        """True once nothing would be lost if the engine went."""
        patience_s = RETRY_WRITES_S if self.keeper.behind else IDLE_S
        return self.session is None and self._loop.time() - self._used_at > patience_s

    def open(self, saved: Checkpoint | None) -> None:
        """Take up an interrupted nap. If it is overdue, it rings before anything else is tried."""
        if saved:
            self.session = Session.resume(self.clock, saved)
            self.last_uid = saved.record.uid
            log.info("Resuming nap %s", saved.record.uid)
        if self.script and not self.script.name:
            self.sensors.remembered[DEMO_DEVICE] = ""
        self.tick()
        self.tasks.start(self._load())
        if self.session and self.session.nap.watching:
            self.tasks.start(self._catch_up(self.session))
        if self.phase is not Phase.RINGING:
            self.tasks.start(self.check_alarm())

    def begin(self, plan: Plan, sleeper: Sleeper, devices: tuple[str, ...], began: float) -> None:
        self.session = Session.begin(self.clock, plan, sleeper, began)
        self.session.devices = devices
        self.last_uid, self._failures_logged = self.session.record.uid, 0
        if self.script and self.script.name:
            self._playback, self.sensors.preview = Playback(self.script), Preview()
        log.info("Nap %s begins: %s", self.last_uid, plan)
        self.tick()

    async def check_alarm(self) -> None:
        self.alarm.config = load_config()
        await self.alarm.check()
        self.tick()

    def touch(self) -> None:
        self._used_at = self._loop.time()

    def tick(self) -> None:
        """No step's failure keeps the others from running, and the alarm comes first."""
        self._timer.cancel()
        for step in (self._advance, self._sound, self._record, self._tend):
            try:
                step()
            except Exception:
                log.exception("The engine's step %s failed", step.__name__)
        changed, self.changed = self.changed, asyncio.Event()
        changed.set()
        self._timer = self._loop.call_later(self._pause_s(), self.tick)

    def status(self) -> Status:
        session = self.session
        rings_in_s = session.rings_in_s() if session else None
        limit_in_s = rings_in_s
        if session and session.nap.watching:
            limit_in_s = max(0.0, session.nap.plan.limit_s - session.elapsed_s)
        warnings = [*self.alarm.warnings, *self.alarm.config.warnings, *self.notes]
        if self.keeper.problem:
            warnings.append(
                f"Naps are not being saved, but the alarm will ring. {self.keeper.problem}"
            )
        warnings += filter(None, [self.journal.problem, logout_problem()])
        played = [self._playback.status()] if self._playback else []
        return Status(
            phase=self.phase,
            engine_pid=os.getpid(),
            alarm_in_s=None if rings_in_s is None else round(rings_in_s, 2),
            limit_in_s=None if limit_in_s is None else round(limit_in_s, 2),
            devices=(*played, *self.sensors.supervisor.statuses()),
            nap=session.status() if session else None,
            profile=session.record.sleeper.profile.name if session else None,
            snooze_min=self.alarm.config.snooze_min,
            mode="live" if not self.script else "replay" if self.script.name else "demo",
            speed=self.clock.speed,
            warnings=tuple(map(plain, [*warnings, *self.keeper.notices])),
        )

    def live(self) -> Live:
        timeline = self.session.nap.watch.timeline if self.session else []
        return self.sensors.preview.live(self.clock.now(), self.sensors.axes, timeline)

    def prune(self) -> None:
        before_at = self.clock.wall() - self.alarm.config.raw_eeg_days * DAY_S
        self.keeper.write(lambda store: store.prune_raw_eeg(before_at))
        self.keeper.flush()

    async def close(self, *, come_back: bool) -> None:
        if self.session and not self.session.ended:
            self.journal.save(self.session)
        await self.tasks.cancel()
        self._timer.cancel()
        await self.alarm.close()
        # The guardian ends an engine that goes quiet, so a stuck sensor cannot hold up the alarm.
        sensors = asyncio.ensure_future(self.sensors.close())
        await self.journal.close(come_back=come_back)
        await asyncio.wait([sensors], timeout=5)
        await self.keeper.close()

    def _sense(self, block: Block) -> None:
        if self.session:
            self.session.sense(block)

    def _advance(self) -> None:
        if not (session := self.session):
            return
        if self._playback and not session.ended:
            elapsed_s = session.elapsed_s
            blocks, pressed = self._playback.until(elapsed_s + self.clock.speed / 20)
            for block in blocks:
                session.feed(block)
                self.sensors.preview.add(samples.shifted(block, self.clock.now() - elapsed_s))
            for time_s in pressed:
                session.nap.awake(time_s)
            session.nap.advance(elapsed_s)
        else:
            session.advance()
        if session.nap.outcome.ending is Ending.MISSED:
            self.notes = ["The last nap's alarm was missed: napterm was not running."]
        for error in session.nap.watch.failures[self._failures_logged :]:
            log.error("Sleep detection failed", exc_info=error)
            self._failures_logged += 1

    def _sound(self) -> None:
        if self.phase is Phase.RINGING:
            self.alarm.ring()
        else:
            self.alarm.hush()

    def _record(self) -> None:
        self.journal.follow(self.session)
        if self.keeper.behind and self._loop.time() - self._flushed_at > BATCH_S / 4:
            self._flushed_at = self._loop.time()
            self.keeper.flush()

    def _tend(self) -> None:
        now, session = self._loop.time(), self.session
        if self.watchers:
            self._watched_at = now
        if self.watchers or self.napping:
            self.touch()
        if session and (self.phase is Phase.IDLE or now - self._used_at > PROMPT_S):
            self.session = None
            self.prune()
        wanted = list(self.sensors.remembered) if now - self._watched_at < IDLE_S else []
        if session and not session.ended:
            wanted += [d for d in session.devices if session.nap.watching or d in self.sensors.held]
        self.sensors.hold(wanted)

    def _pause_s(self) -> float:
        if not (self.napping or self.watchers):
            return 5.0
        pause_s = 1.0 if self.clock.speed == 1 else 0.5
        if self.session and (change_s := self.session.nap.next_change_s()) is not None:
            until_s = (change_s - self.session.elapsed_s) / self.clock.speed
            pause_s = min(pause_s, max(until_s, 0.01 if self.clock.speed == 1 else 0.25))
        return pause_s

    async def _load(self) -> None:
        self.keeper.write(lambda store: close_orphans(store, self.last_uid))
        with suppress(StoreError):  # the writes that wait will report it
            await self.sensors.load()
        self.prune()
        self.tick()

    async def _catch_up(self, session: Session) -> None:
        """Take a new detector through the saved samples, while the old deadline stands."""
        record, blocks = session.record, []
        with suppress(StoreError):
            blocks = await self.keeper.call(lambda store: store.samples(record.uid))
        try:
            awake_s = None
            while awake_s != session.nap.outcome.awake_s:
                awake_s, until_s = session.nap.outcome.awake_s, session.elapsed_s
                again = await asyncio.to_thread(
                    replay, record.plan, record.sleeper, blocks, awake_s, until_s=until_s
                )
            session.nap.adopt(again.watch)
        finally:
            session.catching_up = False
        self.tick()
