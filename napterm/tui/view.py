"""All that the screens draw from."""

import time
from dataclasses import dataclass, field, replace

from napterm.control.deadline import minutes_until
from napterm.model.devices import DeviceState, DeviceStatus
from napterm.model.estimate import Answer
from napterm.model.naps import Choices, NapRecord, Phase, Plan, make_plan, plan_with
from napterm.model.sleeper import USUAL_LATENCY_S, Profile
from napterm.model.status import Live, NapStatus, Status

_FAR_OFF_S = 12 * 3600


@dataclass(frozen=True)
class View:
    """`status` is as it stood at the Unix time `at`, and means nothing until the engine is `heard`.

    `trouble` says why the engine is out of reach. `choices` and `wake_by`, a time of day, are
    what the user has set up for the next nap. `warnings` are the dashboard's own. `shades` says
    that the terminal can show gradients and half blocks. `latency_s` is the profile's usual time
    to fall asleep.
    """

    at: float
    status: Status = field(default_factory=Status)
    live: Live = field(default_factory=Live)
    heard: bool = False
    trouble: str | None = None
    choices: Choices = field(default_factory=Choices)
    wake_by: str | None = None
    profile: Profile = field(default_factory=Profile)
    warnings: tuple[str, ...] = ()
    shades: bool = False
    last_nap: NapRecord | None = None
    latency_s: float = USUAL_LATENCY_S

    @property
    def idle(self) -> bool:
        return self.status.phase in (Phase.IDLE, Phase.RATING)

    @property
    def watching(self) -> bool:
        return self.status.phase in (Phase.WAITING, Phase.SLEEPING)

    @property
    def nap(self) -> NapStatus | None:
        """The nap that is running."""
        return None if self.idle else self.status.nap

    @property
    def fitting_choices(self) -> Choices:
        """A wake window lapses while the nap is too short for it."""
        choices = self.choices
        fits = (choices.wake_window_min or 0) < (choices.nap_min or self.profile.nap_min)
        return choices if fits else replace(choices, wake_window_min=None)

    @property
    def plan(self) -> Plan:
        """The next nap, as the engine will plan it, but for `wake_by`."""
        return self._plan_of(self.fitting_choices)

    @property
    def may_ask(self) -> bool:
        """Whether the next nap has check-ins, given a button and no EEG."""
        return make_plan(self.fitting_choices, self.profile, would_ask=True).check_ins

    @property
    def sensors(self) -> list[DeviceStatus]:
        return [device for device in self.status.devices if device.kind != "button"]

    @property
    def sensing(self) -> bool:
        return any(device.state is DeviceState.STREAMING for device in self.sensors)

    @property
    def detecting(self) -> bool:
        """Whether the running nap has, or may yet get, anything to tell sleep by."""
        nap = self.nap
        signs = nap is not None and (nap.guessing or nap.onset_s is not None)
        return signs or bool(nap and (nap.tap_mode or nap.asks or nap.hold)) or bool(self.sensors)

    @property
    def tapping(self) -> bool:
        """Whether Space says "I am awake"."""
        nap = self.nap if self.watching else None
        return bool(self.question or (nap and (nap.tap_mode or nap.asks)))

    @property
    def question(self) -> str | None:
        """What a tone has just asked."""
        if self.status.up_check_in_s == 0:
            return "Are you up?"
        asked = self.nap.check_ins[-1:] if self.nap and self.watching else ()
        return "Still awake?" if asked and asked[0].answer is Answer.OPEN else None

    @property
    def notices(self) -> list[tuple[str, str]]:
        """What is wrong, the gravest first, each with its style."""
        texts = [(self.trouble, "bold error")] if self.trouble else []
        texts += ((warning, "bold warning") for warning in self.status.warnings)
        return texts + [(warning, "warning") for warning in self.warnings if self.idle]

    @property
    def now_at(self) -> float:
        """The demo and replays run fast, and so does their clock."""
        nap = self.status.nap
        return nap.started_at + nap.elapsed_s if nap and self.status.mode != "live" else self.at

    def time_in(self, seconds: float) -> str:
        """The time of day that far from now."""
        # A status is a moment old when it arrives, which must not make 14:30 read as 14:29.
        then = time.localtime(self.now_at + seconds + 0.5)
        tomorrow = seconds > _FAR_OFF_S and then.tm_yday != time.localtime(self.now_at).tm_yday
        return time.strftime("%H:%M tomorrow" if tomorrow else "%H:%M", then)

    def time_at(self, nap: NapStatus, time_s: float) -> str:
        """The time of day of a moment in the running nap."""
        return self.time_in(time_s - nap.elapsed_s)

    def choices_at(self, at: float) -> Choices:
        """What to ask for, to start the nap at that Unix time."""
        if self.wake_by is None:
            return self.fitting_choices
        return replace(self.fitting_choices, limit_min=minutes_until(self.wake_by, at))

    def latest_ring(self) -> str:
        """The time of day at which the running nap, or one started now, rings at the latest."""
        if self.nap:
            return self.time_in(self.status.limit_in_s or 0.0)
        return self.time_in(self.next_limit_s)

    @property
    def next_limit_s(self) -> float:
        """How long a nap that started now could last."""
        return self._plan_of(self.choices_at(self.now_at)).limit_s

    def _plan_of(self, choices: Choices) -> Plan:
        kinds = [device.kind for device in self.status.devices]
        return plan_with(kinds, choices, self.profile, self.latency_s)
