"""The loop that joins sensors, nap, alarm and store."""

import asyncio
import logging
import os
from contextlib import suppress

from napterm import paths
from napterm.alarm import tone
from napterm.alarm.ringer import Alarm
from napterm.alarm.volume import Volume
from napterm.clock import Clock
from napterm.config import load_config
from napterm.control.requests import Start
from napterm.control.script import Script
from napterm.control.systemd import logout_problem
from napterm.device_kinds import parse_device
from napterm.engine.buttons import Buttons, is_button
from napterm.engine.live_charts import LiveCharts
from napterm.engine.outside import Outside
from napterm.engine.planning import find_sleeper
from napterm.engine.playback import Playback
from napterm.engine.questions import Questions
from napterm.engine.recovery.autosave import BATCH_S, Autosave
from napterm.engine.recovery.checkpoint import Checkpoint
from napterm.engine.recovery.guardian_link import GuardianLink
from napterm.engine.recovery.resume import catch_up, close_orphans, resume
from napterm.engine.running_nap import RunningNap
from napterm.engine.sensors import Sensors
from napterm.engine.store_thread import StoreThread
from napterm.errors import NaptermError
from napterm.model.naps import Ending, Phase, Plan, plan_with
from napterm.model.numbers import DAY_S
from napterm.model.samples import Block, Button
from napterm.model.sleeper import Sleeper
from napterm.model.status import Live, Status
from napterm.model.story import Story
from napterm.store.store import StoreError
from napterm.tasks import Tasks
from napterm.wording import plain

log = logging.getLogger(__name__)

IDLE_S = 30.0  # with no client for this long, sensors are released and an on-demand engine exits
PROMPT_S = 15 * 60.0  # how long the rating prompt waits for a dashboard
RETRY_WRITES_S = 3600.0
_DEMO_DEVICE = "sim:3"  # this sleeper answers a tone before missing one
_CONFIRM_DB = -24.0
_NOTHING_TO_HOLD = "Holding needs a button, and this nap has none. Add one with `napterm scan`."


class Engine:
    """Call `tick` after any change. `changed` is replaced, and the old one set, on each tick."""

    def __init__(
        self, clock: Clock, guardian: GuardianLink | None, script: Script | None = None
    ) -> None:
        self.clock = clock
        self.script = script
        self.store_thread = StoreThread()
        self.autosave = Autosave(self.store_thread, guardian)
        self.sensors = Sensors(clock, self.store_thread, self._sense)
        volume = None if script else Volume(paths.data_dir() / "raised-volume.json")
        self.alarm = Alarm(load_config(), volume)
        self.outside = Outside(clock, self.answer_alarm)
        self.running: RunningNap | None = None
        self.notes: list[str] = []  # warnings that last until the next nap
        self.watchers = 0
        self.changed = asyncio.Event()
        self.tasks = Tasks()
        self.last_uid: str | None = None  # the newest nap that this engine has run
        self._playback: Playback | None = None
        self._buttons = Buttons(clock)
        self._questions: Questions | None = None
        self._failures_logged = 0
        self._closing = False
        self._loop = asyncio.get_running_loop()
        self._used_at = self._watched_at = self._flushed_at = self._loop.time()
        self._watched_at -= IDLE_S
        self._timer = self._loop.call_soon(self.tick)

    @property
    def phase(self) -> Phase:
        running = self.running
        if not running or (running.ended and running.rating_skipped):
            return Phase.IDLE
        return running.nap.phase

    @property
    def napping(self) -> bool:
        return self.running is not None and not self.running.ended

    @property
    def unwanted(self) -> bool:
        """True once nothing would be lost if the engine went."""
        patience_s = RETRY_WRITES_S if self.store_thread.behind else IDLE_S
        return self.running is None and self._loop.time() - self._used_at > patience_s

    def open(self, saved: Checkpoint | None) -> None:
        """Take up an interrupted nap. If it is overdue, it rings before anything else is tried."""
        if saved:
            self._run(resume(self.clock, saved))
            log.info("Resuming nap %s", saved.record.uid)
        if self.script and not self.script.name:
            self.sensors.remembered[_DEMO_DEVICE] = ""
        self.tick()
        self.tasks.start(self._load())
        if self.running:
            self.tasks.start(self._catch_up(self.running))
        if self.phase is not Phase.RINGING:
            self.tasks.start(self.check_alarm())

    async def start(self, request: Start, *, scripted: bool = False) -> Plan:
        """With `scripted`, a throwaway engine starts the nap that it was made for."""
        self._refuse_second_nap()
        began = self.clock.now()
        devices = tuple(dict.fromkeys(str(parse_device(text)) for text in request.devices))
        notes: list[str] = []
        if self.script:
            sleeper = self.script.sleeper
        else:
            now_at = self.clock.wall()
            sleeper, notes = await find_sleeper(self.store_thread, request.profile, now_at)
        devices = devices or tuple(self.sensors.remembered)
        kinds = [device.partition(":")[0] for device in devices] + ["replay"] * bool(self.script)
        plan = plan_with(kinds, request.choices, sleeper.profile, sleeper.fusion.usual_latency_s)
        if self.script and scripted:
            plan = self.script.plan
        self._refuse_second_nap()
        await self.sensors.rewind_simulators()
        self._refuse_second_nap()
        self.notes = notes
        self.begin(plan, sleeper, devices, began)
        await self.check_alarm()
        return plan

    def begin(self, plan: Plan, sleeper: Sleeper, devices: tuple[str, ...], began: float) -> None:
        running = RunningNap.begin(self.clock, plan, sleeper, began)
        running.devices = devices
        self._run(running)
        if self.script and self.script.name:
            self._playback, self.sensors.charts = Playback(self.script), LiveCharts()
        log.info("Nap %s begins: %s", self.last_uid, plan)
        self.tick()

    async def check_alarm(self) -> None:
        self.alarm.config = load_config()
        await self.alarm.check()
        self.tick()

    def answer_alarm(self, how: str) -> None:
        """Take a "stop" or a "snooze" from afar. Neither does anything before the alarm."""
        if (running := self.running) and self.phase in (Phase.RINGING, Phase.SNOOZED):
            if how == "stop":
                running.nap.end(round(running.elapsed_s, 3), Ending.DISMISSED)
            else:
                running.nap.snooze(running.elapsed_s, self.alarm.config.snooze_min * 60)
        elif running and running.nap.asking_up and how == "stop":
            running.nap.confirm_up()
        self.tick()

    def touch(self) -> None:
        self._used_at = self._loop.time()

    def tick(self) -> None:
        """No step's failure keeps the others from running, and the alarm comes first."""
        self._timer.cancel()
        if self._closing:
            return
        alarm = (self._report, self._advance, self._sound)
        for step in (*alarm, self._ask, self._record, self._tell, self._narrate, self._tend):
            try:
                step()
            except Exception:
                log.exception("The engine's step %s failed", step.__name__)
        changed, self.changed = self.changed, asyncio.Event()
        changed.set()
        pause_s = 1.0
        with suppress(Exception):  # whatever is wrong with the nap, the ticks go on
            pause_s = self._pause_s()
        self._timer = self._loop.call_later(pause_s, self.tick)

    def status(self) -> Status:
        running = self.running
        rings_in_s = running.rings_in_s() if running else None
        limit_in_s = rings_in_s
        if running and running.nap.watching:
            limit_in_s = max(0.0, running.nap.plan.limit_s - running.elapsed_s)
        warnings = [*self.alarm.warnings, *self.alarm.config.warnings, *self.notes]
        warnings += self.outside.warnings
        holds = running and running.nap.watching and running.nap.plan.hold and not self._playback
        if holds and not any(map(is_button, self.sensors.held)):
            warnings.append(_NOTHING_TO_HOLD)
        if self.store_thread.problem:
            warnings.append(
                f"Naps are not being saved, but the alarm will ring. {self.store_thread.problem}"
            )
        warnings += filter(None, [self.autosave.problem, logout_problem()])
        played = [self._playback.status()] if self._playback else []
        nap = running.status() if running and self.phase is not Phase.IDLE else None
        if nap and self._questions:
            nap = self._questions.explained(nap)
        return Status(
            phase=self.phase,
            engine_pid=os.getpid(),
            alarm_in_s=None if rings_in_s is None else round(rings_in_s, 2),
            limit_in_s=None if limit_in_s is None else round(limit_in_s, 2),
            devices=(*played, *self.sensors.supervisor.statuses()),
            slept_s=nap.slept_s if nap else None,
            nap=nap,
            profile=running.record.sleeper.profile.name if running else None,
            snooze_min=self.alarm.config.snooze_min,
            mode="live" if not self.script else "replay" if self.script.name else "demo",
            speed=self.clock.speed,
            warnings=tuple(map(plain, [*warnings, *self.store_thread.notices])),
            up_check_in_s=running.up_check_in_s() if running else None,
        )

    def live(self) -> Live:
        story = self.running.story() if self.running else Story()
        return self.sensors.charts.live(self.clock.now(), self.sensors.axes, story)

    def prune(self) -> None:
        before_at = self.clock.wall() - self.alarm.config.raw_eeg_days * DAY_S
        self.store_thread.write(lambda store: store.prune_raw_eeg(before_at))
        self.store_thread.flush()

    async def close(self, *, come_back: bool) -> None:
        if self.running and not self.running.over:
            self.autosave.save(self.running)
        self._closing = True
        self._timer.cancel()
        await self.tasks.cancel()
        await self.alarm.close()
        await self.outside.close()
        # The guardian ends an engine that goes quiet, so a stuck sensor cannot hold up the alarm.
        sensors = asyncio.ensure_future(self.sensors.close())
        await self.autosave.close(come_back=come_back)
        await asyncio.wait([sensors], timeout=5)
        await self.store_thread.close()

    def _refuse_second_nap(self) -> None:
        if self.napping:
            raise NaptermError("A nap is already running. End it first with `napterm stop`.")

    def _run(self, running: RunningNap) -> None:
        self.running, self.last_uid, self._failures_logged = running, running.record.uid, 0
        self._questions = Questions(running, self.clock, self.alarm, self.tasks, self.script)

    def _sense(self, block: Block) -> None:
        if isinstance(block, Button):
            if self._buttons.take(block, self.running, self.alarm.config.snooze_min * 60):
                self.tasks.start(self._start_by(block.source))
            self.tick()
        elif self.running:
            self.running.sense(block)

    async def _start_by(self, button: str) -> None:
        await self.start(Start(devices=(*self.sensors.remembered, button)))
        if self.running:
            level_db = max(self.running.record.sleeper.profile.tone_db, _CONFIRM_DB)
            await self.alarm.play_tone(level_db, tone.NAP_STARTED)

    def _report(self) -> None:
        if self.running and self._questions and not self._playback:
            button = self._buttons.state(holding=self.running.nap.plan.hold)
            self._questions.report(button, dashboard=self.watchers > 0)

    def _ask(self) -> None:
        if self.running and self._questions:
            self._questions.ask()

    def _advance(self) -> None:
        if not (running := self.running):
            return
        if self._playback and not running.ended:
            self._playback.advance(running, self.sensors.charts, self.clock)
        else:
            running.advance()
        if running.nap.outcome.ending is Ending.MISSED:
            self.notes = ["The last nap's alarm was missed: napterm was not running."]
        for error in running.nap.watch.failures[self._failures_logged :]:
            log.error("Sleep detection failed", exc_info=error)
            self._failures_logged += 1

    def _sound(self) -> None:
        if self.phase is Phase.RINGING:
            self.alarm.ring()
        else:
            self.alarm.hush()
        self.alarm.mind(bool(self.running and not self.running.over and not self.script))

    def _record(self) -> None:
        self.autosave.follow(self.running)
        if self.store_thread.behind and self._loop.time() - self._flushed_at > BATCH_S / 4:
            self._flushed_at = self._loop.time()
            self.store_thread.flush()

    def _tell(self) -> None:
        if not self.script:
            self.outside.follow(self.running, self.alarm.config)

    def _narrate(self) -> None:
        if self.running:
            self.running.narrate()

    def _tend(self) -> None:
        now, running = self._loop.time(), self.running
        if self.watchers:
            self._watched_at = now
        if self.watchers or (running and not running.over):
            self.touch()
        if (
            running
            and running.over
            and (self.phase is Phase.IDLE or now - self._used_at > PROMPT_S)
        ):
            self.running = self._questions = None
            self.prune()
        wanted = list(self.sensors.remembered) if now - self._watched_at < IDLE_S else []
        if running and not running.ended:
            wanted += [d for d in running.devices if running.nap.watching or d in self.sensors.held]
        known = [*self.sensors.remembered, *(running.devices if running else ())]
        self.sensors.hold([*wanted, *filter(is_button, known)])

    def _pause_s(self) -> float:
        if not (self.watchers or (self.running and not self.running.over)):
            return 5.0
        pause_s = 1.0 if self.clock.speed == 1 else 0.5
        if self.running and (change_s := self.running.nap.next_change_s()) is not None:
            until_s = (change_s - self.running.elapsed_s) / self.clock.speed
            pause_s = min(pause_s, max(until_s, 0.01 if self.clock.speed == 1 else 0.25))
        return pause_s

    async def _load(self) -> None:
        self.store_thread.write(lambda store: close_orphans(store, self.last_uid))
        with suppress(StoreError):  # the writes that wait will report it
            await self.sensors.load()
        self.prune()
        self.tick()

    async def _catch_up(self, running: RunningNap) -> None:
        await catch_up(running, self.store_thread)
        self.tick()
