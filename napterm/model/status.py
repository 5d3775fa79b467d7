"""What the engine tells its clients. `Status` is also the JSON of `napterm status`."""

from dataclasses import dataclass, field

from napterm.model.devices import DeviceStatus
from napterm.model.estimate import CheckIn, Depth, SleepState
from napterm.model.naps import AlarmReason, Ending, Phase
from napterm.model.story import Story


@dataclass(frozen=True)
class NapStatus:
    """The nap that is running or waiting for its rating. Times count from its start.

    The count, `slept_s`, is `paused` while the user is awake again, and `guessing` with no signal.
    A `plain_timer` has nothing to tell sleep by, so its rating asks for no verdict.
    """

    uid: str
    started_at: float
    elapsed_s: float
    nap_s: float
    limit_s: float
    detector: str
    smart_wake: bool
    tap_mode: bool
    state: SleepState
    confidence: float
    detected_s: float | None = None
    onset_s: float | None = None
    onset_range_s: tuple[float, float] | None = None
    depth: Depth | None = None
    threshold_bpm: float | None = None
    evidence: tuple[str, ...] = ()
    problem: str | None = None
    alarm_s: float | None = None
    alarm_reason: AlarmReason | None = None
    snoozes: int = 0
    taps: int = 0
    ending: Ending | None = None
    wake_window_s: float = 0.0
    slept_s: float = 0.0
    paused: bool = False
    guessing: bool = False
    asks: bool = False
    hold: bool = False
    check_ins: tuple[CheckIn, ...] = ()
    plain_timer: bool = False
    ended_s: float | None = None


@dataclass(frozen=True)
class Status:
    """`alarm_in_s` counts to the next ring as things stand, and `limit_in_s` to the latest one.

    `up_check_in_s` counts to "Are you up?", and is 0 while that waits for its answer.
    `mode` is "live", "demo" or "replay"; the last two run `speed` times as fast on throwaway data.
    `warnings` each name a cause and a cure, such as that no sound can be played.
    """

    phase: Phase = Phase.IDLE
    engine_pid: int | None = None
    alarm_in_s: float | None = None
    limit_in_s: float | None = None
    slept_s: float | None = None
    devices: tuple[DeviceStatus, ...] = ()
    nap: NapStatus | None = None
    profile: str | None = None
    snooze_min: float = 5.0
    mode: str = "live"
    speed: float = 1.0
    warnings: tuple[str, ...] = ()
    up_check_in_s: float | None = None


@dataclass(frozen=True)
class Live:
    """Small series for drawing, oldest first. A sensor that is absent leaves its fields empty.

    `heart_bpm` and `motion_g` hold one value for each 5 s of the last 10 minutes, None in a gap;
    motion has gravity removed. `bands` holds shares that sum to 1, one row for each second of the
    last 40; `bands_from` is "fft" (computed from the raw signal) or "device" (as it sent them).
    `eeg_uv` is the last 2000 raw samples as (minimum, maximum) pairs. `story` spans the whole nap.
    """

    bpm: float | None = None
    heart_bpm: tuple[float | None, ...] = ()
    rmssd_ms: float | None = None
    motion_g: tuple[float | None, ...] = ()
    posture: str | None = None
    band_names: tuple[str, ...] = ()
    bands: tuple[tuple[float, ...], ...] = ()
    bands_from: str | None = None
    eeg_uv: tuple[tuple[float, float], ...] = ()
    story: Story = field(default_factory=Story)


@dataclass(frozen=True)
class Update:
    """Sent to watching clients once a second and on every change. `live` only if they asked."""

    status: Status
    live: Live | None = None
