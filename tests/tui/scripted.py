"""A stand-in for the engine's client, and statuses for it to send."""

import asyncio
import math
from contextlib import suppress
from dataclasses import replace

from napterm.control.async_client import EngineGone
from napterm.control.requests import Done
from napterm.errors import NaptermError
from napterm.model.bands import EIGHT_BANDS
from napterm.model.devices import DeviceState, DeviceStatus, ScanResult
from napterm.model.estimate import Depth, SleepState
from napterm.model.naps import AlarmReason, Ending, Phase
from napterm.model.status import Live, NapStatus, Status, Update
from napterm.model.story import Story

NOW_AT = 1_750_000_000.0 - 40 - 46 * 60  # 14:20:00 UTC
STRAP = DeviceStatus("polar", "A0:9E:1A:00:11:22", "Polar H10", DeviceState.STREAMING, 0.97, 82)
HEADSET = DeviceStatus("thinkgear", "/dev/ttyUSB0", "MindWave", DeviceState.STREAMING, 0.9)
NAP = NapStatus(
    uid="first",
    started_at=NOW_AT - 900,
    elapsed_s=900,
    nap_s=1200,
    limit_s=3000,
    detector="fusion",
    smart_wake=True,
    tap_mode=False,
    state=SleepState.POSSIBLE,
    confidence=0.41,
    depth=Depth.DROWSY,
    threshold_bpm=58,
    evidence=("alpha has faded", "heart rate is 4 bpm lower", "still for 7 min"),
)
SLEPT = replace(
    NAP,
    state=SleepState.ASLEEP,
    confidence=0.93,
    onset_s=545,
    onset_range_s=(420, 660),
    depth=Depth.LIGHT,
    slept_s=355,
)
RANG = replace(
    SLEPT,
    started_at=NOW_AT - 1750,
    elapsed_s=1750,
    slept_s=1200,
    alarm_s=1745,
    alarm_reason=AlarmReason.TIMER,
)

IDLE = Status(engine_pid=1, profile="default")
READY = replace(IDLE, devices=(STRAP, HEADSET))
WAITING = replace(READY, phase=Phase.WAITING, alarm_in_s=2100, limit_in_s=2100, nap=NAP)
SLEEPING = replace(WAITING, phase=Phase.SLEEPING, alarm_in_s=845, nap=SLEPT)
RINGING = replace(READY, phase=Phase.RINGING, alarm_in_s=0, limit_in_s=0, nap=RANG)
SNOOZED = replace(RINGING, phase=Phase.SNOOZED, alarm_in_s=300, limit_in_s=300)
RATING = replace(READY, phase=Phase.RATING, nap=replace(RANG, ending=Ending.DISMISSED))


def _shares(second):
    powers = [(1.3 + math.sin(second / 4 + band * 2)) / (band + 1) ** 1.4 for band in range(8)]
    return tuple(power / sum(powers) for power in powers)


def _wave(index):
    return 22 * math.sin(index / 5) + 12 * math.sin(index / 1.7)


def _sleep(step):
    return round(0.96 / (1 + math.exp((18 - step) / 1.6)), 2)


def _spectrum(step):
    """Alpha fades, and theta comes."""
    peaks = ((10, 13 * (1 - _sleep(step))), (5, 8 * _sleep(step)))
    levels = (sum(high / (1 + (hz - at) ** 2) for at, high in peaks) for hz in range(1, 21))
    return "".join(f"{min(15, round(level) + (step + i) % 3):x}" for i, level in enumerate(levels))


STORY = Story(
    sleep=tuple(map(_sleep, range(30))),
    heart_bpm=tuple(round(67 - 9 * _sleep(i) - i / 15 + math.sin(i * 1.3), 1) for i in range(30)),
    breaths_per_min=tuple(
        15 - _sleep(i) * 2 + (1 - _sleep(i)) * math.sin(i * 2) for i in range(30)
    ),
    motion_g=tuple({0: 0.2, 1: 0.05, 7: 0.08}.get(i, 0.001) for i in range(30)),
    spectrum=tuple(map(_spectrum, range(30))),
)
LIVE = Live(
    bpm=57,
    heart_bpm=tuple(66 - i / 13 + math.sin(i / 3) for i in range(120)),
    rmssd_ms=48,
    motion_g=tuple(0.2 if i in (9, 30) else 0.02 * (i % 17 == 0) + 0.001 for i in range(120)),
    posture="back",
    band_names=EIGHT_BANDS,
    bands=tuple(_shares(second) for second in range(40)),
    bands_from="fft",
    eeg_uv=tuple((_wave(i) - 4, _wave(i) + 4) for i in range(200)),
    story=STORY,
)


class ScriptedClient:
    """Sends whatever status the test sets, and keeps the requests."""

    def __init__(self, status=IDLE, live=None):
        self.status = status
        self.live = live or (LIVE if status.devices else Live())
        self.requests = []
        self.watches = []
        self.scans = 0
        self.found = ScanResult()
        self.message = "Done."
        self.refusal = None
        self._changed = asyncio.Event()

    def set(self, status):
        """None is an engine that has gone."""
        self.status = status
        self._changed.set()

    async def request(self, request):
        self.requests.append(request)
        if self.refusal:
            raise NaptermError(self.refusal)
        return Done(self.message, self.status)

    async def scan(self):
        self.scans += 1
        return self.found

    async def watch(self, live):
        self.watches.append(live)
        while self.status is not None:
            self._changed.clear()
            yield Update(self.status, self.live if live else None)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._changed.wait(), 1)
        raise EngineGone
