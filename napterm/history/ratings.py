"""Ratings, and what they teach.

Nothing learned is stored: it is worked out afresh from the naps each time. So a rating that is
corrected or undone cannot count twice.
"""

from dataclasses import replace

from napterm.detection.learning import describe_change, learn
from napterm.detection.learning.lessons import teaches
from napterm.errors import NaptermError, UsageError
from napterm.model.naps import Choices, NapRecord, Rating, plan_with
from napterm.model.sleeper import Sleeper
from napterm.store.store import Store
from napterm.wording import minutes

LONGEST_NOTE = 1000
RESET_KEEPS = "The history, the settings and imported baselines stay."


def sleeper_for(store: Store, profile_name: str | None, now_at: float) -> Sleeper:
    naps = store.teaching_naps(profile_name)
    learned = learn(store.profile(profile_name), naps, store.baselines(profile_name), now_at)
    return replace(learned, axes=store.axes())


def rate_nap(store: Store, nap: int | str | None, rating: Rating | None, now_at: float) -> str:
    """Replace a nap's rating, or undo it with None, and say in one sentence what changed.

    With no `nap`, it is the current profile's latest.
    """
    record = store.latest_nap() if nap is None else store.nap(nap)
    if record.outcome.ending is None:
        raise NaptermError(f"Nap {record.number} is still running. Rate it once it has ended.")
    if rating == Rating():
        rating = None
    if rating:
        check_rating(rating, record)
    elif record.rating is None:
        return f"Nap {record.number} has no rating to undo."
    store.set_rating(record.uid, rating)
    old = record.rating or Rating()
    if rating and rating != old and (rating.verdict, rating.onset_s) == (old.verdict, old.onset_s):
        if rating.refreshed == old.refreshed:
            return "The note is saved."
        return "How refreshed you feel is saved for your statistics."
    change = _change(store, record, rating, now_at)
    return change if rating else f"The rating is undone: {change[0].lower()}{change[1:]}"


def _change(store: Store, record: NapRecord, rating: Rating | None, now_at: float) -> str:
    if not store.teaches(record.uid):
        return "Nothing changed, because learning has been reset since this nap."
    name, rated = record.sleeper.profile.name, replace(record, rating=rating)
    profile, naps, baselines = store.profile(name), store.teaching_naps(name), store.baselines(name)

    def learned(own: NapRecord) -> Sleeper:
        taught = [own if nap.uid == own.uid else nap for nap in naps]
        return learn(profile, taught, baselines, now_at)

    was_s, onset_s = ((given or Rating()).onset_s for given in (record.rating, rating))
    if record.plain_timer and onset_s != was_s and teaches(rated) and not record.simulated:
        # A mark moves in steps, so it is compared with no mark, and not with its last place.
        before = record if onset_s is None else replace(record, rating=None)
        return _timer_change(learned(before), learned(rated), record.plan.nap_s / 60)
    return describe_change(learned(record), learned(rated), rated)


def _timer_change(before: Sleeper, after: Sleeper, nap_min: float) -> str:
    choices = Choices(nap_min, tap_mode=False, check_ins=False)
    was, now = (
        minutes(plan_with((), choices, sleeper.profile, sleeper.fusion.usual_latency_s).limit_s)
        for sleeper in (before, after)
    )
    rings = f"still rings after {now}" if now == was else f"now rings after {now}, not {was}"
    return f"With no sensor, a {nap_min:.4g}-minute nap {rings}."


def length_s(nap: NapRecord) -> float:
    return nap.outcome.ended_s or nap.outcome.alarm_s or nap.plan.limit_s


def check_rating(rating: Rating, nap: NapRecord) -> None:
    if rating.refreshed is not None and not 1 <= rating.refreshed <= 5:
        raise UsageError(f"How refreshed you feel runs from 1 to 5, not {rating.refreshed}.")
    end_s = length_s(nap)
    if rating.onset_s is not None and not 0 <= rating.onset_s <= end_s:
        raise UsageError(
            f"The time you fell asleep must lie within the nap, from 0 to {end_s / 60:.1f} "
            f"minutes after its start, not {rating.onset_s / 60:g}."
        )
    if len(rating.note) > LONGEST_NOTE:
        raise UsageError(f"A note holds at most {LONGEST_NOTE} characters. Shorten it.")


def reset_learning(store: Store, profile_name: str | None) -> None:
    """Learn from later naps only."""
    store.forget_naps(nap.uid for nap in store.teaching_naps(profile_name))
