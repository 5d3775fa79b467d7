"""The `polar` kind: heart rate, with the accelerometer and an armband's beat intervals."""

import asyncio
from collections import deque
from contextlib import suppress

from napterm.model.samples import Beats, Block, Contact, HeartRate
from napterm.protocols import polar
from napterm.protocols.polar import Answer, Command, PolarDecoder, Stream
from napterm.sources import hr
from napterm.sources.link import Link
from napterm.sources.transport import gatt
from napterm.sources.transport.problems import pairing_steps
from napterm.sources.transport.waiting import uninterrupted

_CONTROL = "fb005c81-02e7-f387-1cad-8acd2d8df0c8"
_DATA = "fb005c82-02e7-f387-1cad-8acd2d8df0c8"
_ANSWER_LIMIT_S = 10.0
_ANSWER_POLL_S = 0.05
_STOP_LIMIT_S = 3.0
_CHECK_S = 5.0
_RETRY_S = 60.0
# An H10 that streams stays awake until its cell is flat, even off the strap.
_UNWORN_AFTER_S = 60.0
# Asked for intervals, an armband reads 0 bpm for about a minute. Asking again starts that anew.
_PPI_WARM_UP_S = 90.0
_MOST_WARM_UPS = 2
_FRESH_PULSE_S = 15.0
_STALLED_AFTER_S = 45.0
_MOST_DROPS = 2

_NAMES = {Stream.ACC: "motion", Stream.PPI: "beat intervals"}
_NEVER_WARM = (
    "It gives heart rate but found no beat intervals. Wear it snugly, then connect it again."
)


class _RefusedError(Exception):
    pass


async def run(link: Link) -> None:
    async with gatt.connect(link) as session:
        streams = _Streams(link, session)
        await hr.start_heart_rate(link, session, streams.on_heart)
        battery_s = link.clock.now()
        try:
            while True:
                if link.clock.now() >= battery_s:
                    await hr.read_battery(link, session)
                    battery_s += hr.BATTERY_EVERY_S
                await streams.tend()
                await session.wait(_CHECK_S)
        finally:
            streams.count_drop()
            with suppress(*gatt.FAILURES):
                await uninterrupted(streams.stop(), _STOP_LIMIT_S)


class _Streams:
    """Runs the extra streams while the sensor is worn. Their failures leave heart rate running."""

    def __init__(self, link: Link, session: gatt.Session) -> None:
        self._link = link
        self._session = session
        self._decoder = PolarDecoder(link.source)
        self._answers: deque[Answer] = deque(maxlen=16)
        self._subscribed: set[str] = set()
        self._offered: list[Stream] | None = None
        self._running: dict[Stream, float] = {}  # each with the time of its start or last frame
        self._pulse_s = self._retry_s = link.clock.now()
        self._warm_ups = 0  # since the last valid beat
        self._unproven = False

    def on_heart(self, blocks: list[Block]) -> None:
        if any(isinstance(block, HeartRate) and block.bpm[-1] for block in blocks):
            self._pulse_s = self._link.clock.now()
        # An armband's word on contact is not to be trusted, and one word holds until the next.
        if self._offered is None or Stream.PPI in self._offered:
            blocks = [block for block in blocks if not isinstance(block, Contact)]
        if Stream.PPI in self._running:
            blocks = [block for block in blocks if not isinstance(block, Beats)]
        self._link.emit(blocks)

    async def tend(self) -> None:
        now_s = self._link.clock.now()
        self._unproven = False
        warming = now_s < self._link.warm_s
        if warming:
            self._link.keep()
        for stream, heard_s in list(self._running.items()):
            if warming and stream is Stream.PPI:
                continue
            if now_s - heard_s > _STALLED_AFTER_S:  # heart rate alone keeps the watchdog quiet
                await self._stop(stream)
        missing = self._offered is None or set(self._offered) != set(self._running)
        if now_s - self._pulse_s > _UNWORN_AFTER_S and not warming:
            await self.stop()
        elif self._link.hints.get("drops", 0) >= _MOST_DROPS:
            self._link.advice = self._pairing_advice()
        elif missing and self._link.clock.now() >= self._retry_s:
            self._retry_s = now_s + _RETRY_S
            self._unproven = True
            try:
                await self._start_all()
            except gatt.FAILURES:
                self._link.advice = self._pairing_advice()

    def count_drop(self) -> None:
        """Some firmware hangs up when asked for streams unpaired, so the asking has a limit."""
        if self._unproven and not self._session.connected:
            self._link.hints["drops"] = self._link.hints.get("drops", 0) + 1

    async def stop(self) -> None:
        for stream in sorted(self._running):
            await self._stop(stream)

    async def _stop(self, stream: Stream) -> None:
        with suppress(Exception):  # whatever has ended the session, the other stream must stop too
            await self._ask(Command.STOP, stream)
        self._running.pop(stream, None)
        self._retry_s = self._link.clock.now()

    async def _start_all(self) -> None:
        if self._offered is None:
            if not (self._session.has(_CONTROL) and self._session.has(_DATA)):
                self._offered = []
                return
            offered = polar.offered_streams(await self._session.read(_CONTROL))
            for uuid, handler in ((_CONTROL, self._on_control), (_DATA, self._on_data)):
                if uuid not in self._subscribed:
                    await self._session.subscribe(uuid, handler)
                    self._subscribed.add(uuid)
            self._offered = offered
        # One that has been taken off stalls too, and must not seem to be warming up again.
        worn = self._link.clock.now() - self._pulse_s < _FRESH_PULSE_S
        advice = None
        for stream in self._offered:
            try:
                if stream in self._running or (stream is Stream.PPI and not worn):
                    continue
                if stream is Stream.PPI and self._warm_ups >= _MOST_WARM_UPS:
                    advice = advice or _NEVER_WARM
                else:
                    await self._start(stream)
            except _RefusedError as refusal:
                self._running.pop(stream, None)
                advice = _refusal_advice(stream, refusal.args[0])
        self._link.advice = advice

    async def _start(self, stream: Stream) -> None:
        settings = b""
        if stream is Stream.ACC:
            settings = polar.choose_settings(await self._ask(Command.SETTINGS, stream))
            self._decoder.configure(settings)
        # From here on it must be stopped, even if no answer comes.
        self._running[stream] = self._link.clock.now()
        try:
            parameters = await self._ask(Command.START, stream, settings)
        except _RefusedError as refusal:
            if refusal.args[0] != polar.ALREADY_SO:
                raise
            await self._ask(Command.STOP, stream)  # left running by a crash
            parameters = await self._ask(Command.START, stream, settings)
        self._decoder.configure(parameters)
        if stream is Stream.PPI:
            self._warm_ups += 1
            self._link.warm_s = self._link.clock.now() + _PPI_WARM_UP_S

    async def _ask(self, command: Command, stream: Stream, parameters: bytes = b"") -> bytes:
        self._answers.clear()
        await self._session.write(_CONTROL, bytes([command, stream]) + parameters, response=True)
        collected = b""
        async with asyncio.timeout(_ANSWER_LIMIT_S):
            while True:
                while not self._answers:
                    await self._session.wait(_ANSWER_POLL_S)
                answer = self._answers.popleft()
                if (answer.command, answer.stream) != (command, stream):
                    continue
                if answer.status != polar.OK:
                    raise _RefusedError(answer.status)
                collected += answer.parameters
                if not answer.more:
                    return collected

    def _on_control(self, packet: bytes) -> None:
        for stream in polar.ended_streams(packet):
            self._running.pop(stream, None)
        if answer := polar.parse_answer(packet):
            self._answers.append(answer)

    def _on_data(self, frame: bytes) -> None:
        self._unproven, self._link.hints["drops"] = False, 0
        now_s = self._link.clock.now()
        if (stream := polar.stream_of(frame)) in self._running:
            self._running[stream] = now_s
        blocks = self._decoder.feed(frame, now_s)
        if any(isinstance(block, Beats) for block in blocks):  # they can come before the pulse does
            self._pulse_s, self._warm_ups = now_s, 0
        self._link.emit(blocks)

    def _pairing_advice(self) -> str:
        return (
            "It gives heart rate but no motion. Newer firmware wants to be paired first. "
            f"{pairing_steps(self._link.address)} Then connect it again."
        )


def _refusal_advice(stream: Stream, status: int) -> str:
    cure = "Take it off the charger" if status == polar.ON_CHARGER else "Restart the sensor"
    return f"It gives heart rate but refuses {_NAMES[stream]} (Polar error {status}). {cure}."
