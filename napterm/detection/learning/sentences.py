"""One true sentence on what a rating changed."""

from napterm.detection.classic_settings import classic_settings
from napterm.detection.learning.lessons import teaches, verdict_of
from napterm.model.naps import NapRecord, Verdict
from napterm.model.sleeper import FusionTuning, Sleeper


def describe_change(before: Sleeper, after: Sleeper, nap: NapRecord) -> str:
    """`nap` carries its new rating, or none if the rating was taken back."""
    detector = nap.plan.detector
    if nap.simulated:
        return "Nothing changed, because a simulated nap teaches nothing."
    if not teaches(nap):
        return "Nothing changed, because this nap was too short to learn from."
    if nap.plain_timer:
        if changes := _fusion_changes(before.fusion, after.fusion):
            return f"napterm now {' and '.join(changes)}."
        return "Nothing changed, because this nap was a plain timer."
    if detector == "classic":
        changes = _classic_changes(before, after, nap)
    elif detector == "fusion":
        changes = _fusion_changes(before.fusion, after.fusion)
    else:
        return f"Nothing changed, because the {detector} detector does not learn from ratings."
    if changes:
        return f"The {detector} detector now {' and '.join(changes)}."
    if verdict_of(nap) in (Verdict.TOO_EARLY, Verdict.MISSED):
        return f"Nothing changed: this rating moves the {detector} detector no further."
    return f"The {detector} detector stays as it is."


def _classic_changes(before: Sleeper, after: Sleeper, nap: NapRecord) -> list[str]:
    old, new = classic_settings(before), classic_settings(after)
    resting_bpm = after.profile.resting_bpm or after.week_resting_bpm or nap.vitals.awake_bpm
    phrases = [
        ("confirms for {} s (was {})", f"{new.confirmation_s:.0f}", f"{old.confirmation_s:.0f}"),
        ("needs {}% stillness (was {}%)", _tenths(new.still_percent), _tenths(old.still_percent)),
    ]
    if not (resting_bpm and new.uses_drop(resting_bpm)):
        shares = _tenths(new.threshold_percent), _tenths(old.threshold_percent)
        phrases.insert(0, ("waits for {}% of your resting heart rate (was {}%)", *shares))
    return [phrase.format(now, was) for phrase, now, was in phrases if now != was]


def _fusion_changes(old: FusionTuning, new: FusionTuning) -> list[str]:
    changes = []
    if moved_s := round(new.bias_s - old.bias_s):
        way = "later" if moved_s > 0 else "earlier"
        changes.append(f"places the start of your sleep {abs(moved_s)} s {way}")
    if new.latency_s is None:
        if old.latency_s is not None:
            changes.append("has no figure for how long you take to fall asleep")
    elif (new.latency_s, new.latency_naps) != (old.latency_s, old.latency_naps):
        changes.append(f"reckons that you take about {new.latency_s / 60:.0f} min to fall asleep")
    return changes


def _tenths(value: float) -> str:
    return f"{round(value, 1):g}"
