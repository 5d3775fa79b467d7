"""A nap as it is planned, as it turned out, and as it is stored.

Names that end in `_s` count seconds from the nap's start. Names that end in `_at` are Unix times.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from enum import StrEnum

from napterm.errors import UsageError
from napterm.model.estimate import CheckIn, Depth, SleepState
from napterm.model.sleeper import DETECTORS, WAKE_RULES, Profile, Sleeper

NAP_PRESETS_MIN = (10, 20, 30, 90)
LONGEST_NAP_MIN = 24 * 60
LONGEST_SNOOZE_MIN = 120
LIMIT_MARGIN_MIN = 30
SMART_WAKE_UP_TO_MIN = 45
# Without EEG or beat intervals, smart wake is a plain cap on the sleep counted.
SMART_WAKE_CAP_MIN = 20
LONG_NAP_WINDOW_MIN = 20
_EEG_KINDS = frozenset({"muse", "thinkgear", "sim"})
SMART_WAKE_CUTS_SHORT = (
    "Smart wake rings at the first deep sleep, after about 15 to 30 minutes of sleep."
)


class Phase(StrEnum):
    IDLE = "idle"
    WAITING = "waiting"
    SLEEPING = "sleeping"
    RINGING = "ringing"
    SNOOZED = "snoozed"
    RATING = "rating"


class AlarmReason(StrEnum):
    TIMER = "timer"
    DEEP_SLEEP = "deep_sleep"
    LIGHT_SLEEP = "light_sleep"  # within the wake window
    LIMIT = "limit"


class Ending(StrEnum):
    DISMISSED = "dismissed"
    CANCELLED = "cancelled"
    UP = "up"  # the user got up before the alarm
    UNANSWERED = "unanswered"  # the alarm rang for its full time
    MISSED = "missed"  # the machine was off until hours after the alarm was due


class Verdict(StrEnum):
    ACCURATE = "accurate"
    TOO_EARLY = "too_early"
    MISSED = "missed"


@dataclass(frozen=True)
class Plan:
    nap_s: float = 1200.0
    limit_s: float = 3000.0
    detector: str = "fusion"
    smart_wake: bool = True
    wake_rule: str = "depth"
    tap_mode: bool = False
    wake_window_s: float = 0.0
    check_ins: bool = False
    hold: bool = False  # the user holds the button down for as long as they are awake
    plain_timer: bool = False  # it began with nothing to tell sleep by

    @property
    def is_possible(self) -> bool:
        """For a plan that was read from a file."""
        return (
            0 < self.nap_s <= LONGEST_NAP_MIN * 60
            and 0 < self.limit_s <= 2 * LONGEST_NAP_MIN * 60
            and 0 <= self.wake_window_s < self.nap_s
            and self.detector in DETECTORS
            and self.wake_rule in WAKE_RULES
        )


@dataclass(frozen=True)
class Choices:
    """What the user asked for. The profile fills in whatever is None."""

    nap_min: float | None = None
    limit_min: float | None = None
    detector: str | None = None
    smart_wake: bool | None = None
    wake_rule: str | None = None
    tap_mode: bool | None = None
    wake_window_min: float | None = None
    check_ins: bool | None = None
    hold: bool | None = None


def is_long(nap_s: float) -> bool:
    """A long nap is meant to pass through deep sleep, so it suits a wake window, not smart wake."""
    return nap_s > SMART_WAKE_UP_TO_MIN * 60


def make_plan(choices: Choices, profile: Profile, *, would_ask: bool = False) -> Plan:
    """`would_ask` turns check-ins on where neither the choices nor the profile say."""
    for what, minutes in (("nap", choices.nap_min), ("limit", choices.limit_min)):
        if minutes is not None and not (math.isfinite(minutes) and 0 < minutes <= LONGEST_NAP_MIN):
            raise UsageError(
                f"The {what} must be more than 0 and at most {LONGEST_NAP_MIN} minutes, "
                f"not {minutes:g}."
            )
    nap_min = choices.nap_min or profile.nap_min
    by_hand = choices.tap_mode or choices.check_ins or choices.hold
    detector = choices.detector or ("fusion" if by_hand else profile.detector)
    wake_rule = choices.wake_rule or profile.wake_rule
    if detector not in DETECTORS:
        raise UsageError(f"There is no detector {detector!r}. Use one of: {', '.join(DETECTORS)}.")
    if wake_rule not in WAKE_RULES:
        raise UsageError(f"There is no wake rule {wake_rule!r}. Use {' or '.join(WAKE_RULES)}.")
    if by_hand and detector != "fusion":
        raise UsageError(
            f"The {detector} detector does not read taps. "
            "Use fusion for tap mode, check-ins or holding."
        )
    hold = profile.hold and not choices.check_ins if choices.hold is None else choices.hold
    wishes = (choices.check_ins, False if hold else profile.check_ins, would_ask)
    check_ins = next(wish for wish in wishes if wish is not None)
    smart_wake, window_min = choices.smart_wake, choices.wake_window_min
    if smart_wake is None:
        smart_wake = profile.smart_wake
    if window_min is None and (profile.wake_window_min or 0) < nap_min:
        window_min = profile.wake_window_min
    tap_mode = profile.tap_mode if choices.tap_mode is None else choices.tap_mode
    if window_min is None:
        window_min = LONG_NAP_WINDOW_MIN if is_long(nap_min * 60) else 0
    if not 0 <= window_min < nap_min:
        raise UsageError(
            f"The wake window must be shorter than the nap's {nap_min:g} minutes, or 0 for none, "
            f"not {window_min:g}."
        )
    return Plan(
        nap_s=nap_min * 60,
        limit_s=(_given_limit_min(choices, profile) or nap_min + LIMIT_MARGIN_MIN) * 60,
        detector=detector,
        smart_wake=not is_long(nap_min * 60) if smart_wake is None else smart_wake,
        wake_rule=wake_rule,
        tap_mode=tap_mode and detector == "fusion",
        wake_window_s=window_min * 60.0,
        check_ins=check_ins and detector == "fusion",
        hold=hold and detector == "fusion",
    )


def plan_with(kinds: Collection[str], choices: Choices, profile: Profile, latency_s: float) -> Plan:
    """The plan of a live nap with these kinds of device, whether or not they are streaming yet.

    With nothing to tell sleep by, only the limit rings. So unless one was given, it allows just
    `latency_s`, the usual time to fall asleep.
    """
    button = "button" in kinds
    plan = make_plan(choices, profile, would_ask=button and _EEG_KINDS.isdisjoint(kinds))
    if set(kinds) - {"button"} or plan.tap_mode or plan.check_ins or (plan.hold and button):
        return plan
    if _given_limit_min(choices, profile) is None:
        plan = replace(plan, limit_s=plan.nap_s + allowance_s(latency_s))
    return replace(plan, plain_timer=True)


def allowance_s(latency_s: float) -> float:
    """What a plain timer allows for falling asleep: the usual time, in whole minutes."""
    return round(latency_s / 60) * 60


def _given_limit_min(choices: Choices, profile: Profile) -> float | None:
    """The profile's limit lapses for a nap that is longer than usual, and would not fit in it."""
    nap_min = choices.nap_min or profile.nap_min
    outgrown = nap_min > profile.nap_min and nap_min >= (profile.limit_min or 0)
    return choices.limit_min or (None if outgrown else profile.limit_min)


def with_choices(profile: Profile, choices: Choices) -> Profile:
    """A profile whose naps go as `choices` would make this one's go."""
    plan = make_plan(choices, profile)
    given = {key: value for key, value in vars(choices).items() if value is not None}
    given |= {"limit_min": _given_limit_min(choices, profile), "detector": plan.detector}
    return replace(replace(profile, **given), hold=plan.hold)


@dataclass(frozen=True)
class Moment:
    """One evaluation, for drawing a timeline."""

    time_s: float
    state: SleepState
    confidence: float
    depth: Depth | None
    slept_s: float = 0.0


@dataclass(frozen=True)
class Outcome:
    """The decisions so far. `awake_s` lists the user's "I'm still awake" presses.

    `slept_s` is the sleep counted so far, or by the alarm; a nap stored in format 1 has none.
    `guessed` says that the count was last going on without a signal.
    """

    detected_s: float | None = None
    onset_s: float | None = None
    onset_range_s: tuple[float, float] | None = None
    confidence: float = 0.0
    alarm_s: float | None = None
    alarm_reason: AlarmReason | None = None
    awake_s: tuple[float, ...] = ()
    snoozes: int = 0
    ended_s: float | None = None
    ending: Ending | None = None
    evidence: tuple[str, ...] = ()
    baselines: dict[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    slept_s: float | None = None
    guessed: bool = False
    check_ins: tuple[CheckIn, ...] = ()

    def slept_by(self, end_s: float) -> float:
        """The count. Where none was kept, all the time from the onset until `end_s` is sleep."""
        if self.slept_s is not None:
            return self.slept_s
        return 0.0 if self.onset_s is None else max(0.0, end_s - self.onset_s)


@dataclass(frozen=True)
class Vitals:
    """What learning and statistics need from a nap's samples."""

    awake_bpm: float | None = None
    sleeping_bpm: float | None = None
    awake_sdnn_ms: float | None = None
    sleeping_still_share: float | None = None


@dataclass(frozen=True)
class Rating:
    """`onset_s` is when the user thinks they fell asleep. `refreshed` runs from 1 to 5."""

    verdict: Verdict | None = None
    onset_s: float | None = None
    refreshed: int | None = None
    note: str = ""


@dataclass(frozen=True)
class NapRecord:
    """`uid` is unique across machines. `number` is the short one that the store gives out.

    A nap is still running while `outcome.ending` is None. Simulated naps teach nothing.
    """

    uid: str
    started_at: float
    utc_offset_s: int
    plan: Plan
    sleeper: Sleeper
    outcome: Outcome = field(default_factory=Outcome)
    devices: tuple[str, ...] = ()
    simulated: bool = False
    vitals: Vitals = Vitals()
    rating: Rating | None = None
    number: int | None = None

    @property
    def plain_timer(self) -> bool:
        """Nothing told sleep from waking, so there is no detection to give a verdict on."""
        sensed = any(not device.startswith("button:") for device in self.devices)
        return self.plan.plain_timer and not sensed and self.outcome.onset_s is None
