"""One nap in brief: as flat keys for scripts, and in words."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone

from napterm.model.estimate import Answer
from napterm.model.naps import AlarmReason, Ending, NapRecord, Rating, Verdict
from napterm.model.numbers import rounded
from napterm.wording import minutes

_LEAST_UNANNOUNCED_S = 60.0


@dataclass(frozen=True)
class Summary:
    """A line of `history --json`, and a row of the CSV. Keys shared with `replay` mean the same."""

    id: int | None
    profile: str
    started: str
    started_at: float
    detector: str
    nap_s: float
    limit_s: float
    smart_wake: bool
    tap_mode: bool
    detected_s: float | None
    onset_s: float | None
    confidence: float
    alarm_s: float | None
    alarm_reason: AlarmReason | None
    slept_s: float | None
    snoozes: int
    ended_s: float | None
    ending: Ending | None
    rating: Verdict | None
    rated_onset_s: float | None
    refreshed: int | None
    note: str
    awake_bpm: float | None
    sleeping_bpm: float | None
    simulated: bool
    devices: tuple[str, ...]
    warnings: tuple[str, ...]
    uid: str
    wake_window_s: float
    guessed: bool
    asks: bool
    hold: bool
    tones: int
    tones_answered: int
    tones_missed: int


def summarise(nap: NapRecord) -> Summary:
    plan, outcome, rating = nap.plan, nap.outcome, nap.rating or Rating()
    answers = [check_in.answer for check_in in outcome.check_ins]
    return Summary(
        id=nap.number,
        profile=nap.sleeper.profile.name,
        started=local_time(nap).isoformat(timespec="seconds"),
        started_at=round(nap.started_at, 3),
        detector=plan.detector,
        nap_s=plan.nap_s,
        limit_s=plan.limit_s,
        smart_wake=plan.smart_wake,
        tap_mode=plan.tap_mode,
        detected_s=rounded(outcome.detected_s),
        onset_s=rounded(outcome.onset_s),
        confidence=round(outcome.confidence, 3),
        alarm_s=rounded(outcome.alarm_s),
        alarm_reason=outcome.alarm_reason,
        slept_s=rounded(slept_s(nap)),
        snoozes=outcome.snoozes,
        ended_s=rounded(outcome.ended_s),
        ending=outcome.ending,
        rating=rating.verdict,
        rated_onset_s=rating.onset_s,
        refreshed=rating.refreshed,
        note=rating.note,
        awake_bpm=rounded(nap.vitals.awake_bpm),
        sleeping_bpm=rounded(nap.vitals.sleeping_bpm),
        simulated=nap.simulated,
        devices=nap.devices,
        warnings=outcome.warnings,
        uid=nap.uid,
        wake_window_s=plan.wake_window_s,
        guessed=outcome.guessed,
        asks=plan.check_ins,
        hold=plan.hold,
        tones=len(answers),
        tones_answered=answers.count(Answer.ANSWERED),
        tones_missed=answers.count(Answer.MISSED),
    )


def local_time(nap: NapRecord, after_s: float = 0.0) -> datetime:
    """What the clock showed where the nap was taken."""
    zone = timezone(timedelta(seconds=nap.utc_offset_s))
    return datetime.fromtimestamp(nap.started_at + after_s, UTC).astimezone(zone)


def watched_s(nap: NapRecord) -> float | None:
    """How long samples were taken: up to the alarm, or until the user ended the nap."""
    outcome = nap.outcome
    if outcome.alarm_s is not None:
        return outcome.alarm_s
    return None if outcome.ended_s is None else min(outcome.ended_s, nap.plan.limit_s)


def slept_s(nap: NapRecord) -> float | None:
    """The sleep counted. A nap with no sleep to speak of, or cut off by a power cut, has none."""
    outcome, end_s = nap.outcome, watched_s(nap)
    if end_s is None or outcome.ending is Ending.MISSED:
        return None
    slept = outcome.slept_by(end_s)
    least_s = min(_LEAST_UNANNOUNCED_S, nap.plan.nap_s / 2)
    return None if outcome.onset_s is None and slept < least_s else slept


def ending_word(nap: NapRecord) -> str:
    outcome = nap.outcome
    if outcome.ending is Ending.MISSED:
        return "power off"
    if outcome.ending is Ending.UP:
        return "got up"
    if outcome.alarm_reason:
        return reason_word(outcome.alarm_reason, guessed=outcome.guessed)
    return outcome.ending or "running"


def reason_word(reason: AlarmReason, *, guessed: bool) -> str:
    if reason is AlarmReason.LIMIT:
        return "time up"
    return "guess" if guessed and reason is AlarmReason.TIMER else reason.replace("_", " ")


def why_it_ended(nap: NapRecord) -> str:
    plan, outcome = nap.plan, nap.outcome
    if outcome.ending is Ending.MISSED:
        return "The alarm was missed: the machine was off until long after it was due."
    if outcome.alarm_s is None:
        if outcome.ended_s is None:
            return "The nap is still running."
        if outcome.ending is Ending.UP:
            return f"You got up after {minutes(outcome.ended_s)}, before the alarm."
        return f"The nap was cancelled after {minutes(outcome.ended_s)}, so no alarm rang."
    slept, wanted = minutes(slept_s(nap) or 0.0), minutes(plan.nap_s)
    if nap.plain_timer:
        why = f"The timer rang after {minutes(plan.limit_s)}. It had no sensor to measure sleep."
    elif outcome.alarm_reason is AlarmReason.TIMER:
        why = f"The alarm rang because the chosen {wanted} of sleep had been counted."
    elif outcome.alarm_reason is AlarmReason.DEEP_SLEEP:
        why = f"Smart wake rang after {slept} of the {wanted}, because deep sleep seemed near."
    elif outcome.alarm_reason is AlarmReason.LIGHT_SLEEP:
        why = f"The wake window rang after {slept} of the {wanted}, because sleep seemed light."
    else:
        sleep = "no sleep detected" if slept_s(nap) is None else f"{slept} of sleep"
        why = f"The alarm rang at its latest time, after {minutes(plan.limit_s)}, with {sleep}."
    if slept_s(nap) is not None and outcome.guessed:
        why += " That count is a guess: there was no usable signal at the end."
    elif slept_s(nap) is not None and outcome.onset_s is None:
        why += " napterm was not sure that you slept."
    if outcome.snoozes:
        times = "once" if outcome.snoozes == 1 else f"{outcome.snoozes} times"
        why += f" It was snoozed {times}."
    return f"{why} Nobody answered it." if outcome.ending is Ending.UNANSWERED else why
