"""Fills a store with made-up naps, for benchmarks and tests: `python -m tools.past_naps 5000`."""

import random
import sys
from dataclasses import replace

from napterm.model.naps import (
    AlarmReason,
    Ending,
    NapRecord,
    Outcome,
    Plan,
    Rating,
    Verdict,
    Vitals,
)
from napterm.model.numbers import DAY_S
from napterm.model.sleeper import FusionTuning, Profile, Sleeper
from napterm.store.store import Store

LAST_DAY_AT = 1_749_945_600.0  # midnight, 15 June 2025


def fill(store: Store, count: int, profile: str | None = None) -> None:
    """Add one finished nap a day, without samples. The same arguments give the same naps."""
    owner = store.profile(profile)
    rng = random.Random(owner.name)
    with store.transaction():
        for day in range(count):
            store.save_nap(_nap(rng, owner, LAST_DAY_AT - (count - day) * DAY_S))


def _nap(rng: random.Random, owner: Profile, day_at: float) -> NapRecord:
    nap_s = 60.0 * rng.choice((10, 20, 20, 30))
    plan = Plan(nap_s, nap_s + 1800)
    baselines = {"bpm": rng.uniform(60, 70), "alpha": rng.random(), "theta": rng.random()}
    outcome = Outcome(confidence=0.1, alarm_s=plan.limit_s, alarm_reason=AlarmReason.LIMIT)
    vitals = Vitals(awake_bpm=rng.uniform(62, 68), awake_sdnn_ms=rng.uniform(40, 60))
    if rng.random() < 0.85:
        onset_s = 15.0 * rng.randint(16, 80)
        outcome = Outcome(
            detected_s=onset_s + 180,
            onset_s=onset_s,
            onset_range_s=(onset_s - 90, onset_s + 120),
            confidence=rng.uniform(0.8, 0.99),
            alarm_s=onset_s + nap_s,
            alarm_reason=AlarmReason.TIMER,
            evidence=("heart rate is 4 bpm lower", "still for 7 min"),
            baselines=baselines,
        )
        vitals = replace(vitals, sleeping_bpm=rng.uniform(55, 61), sleeping_still_share=0.95)
    verdict = rng.choices(list(Verdict), (6, 1, 1))[0]
    rating = Rating(verdict, refreshed=rng.randint(2, 4) + (nap_s == 1200))
    return NapRecord(
        uid=f"{rng.getrandbits(128):032x}",
        started_at=day_at + rng.randint(12 * 3600, 17 * 3600),
        utc_offset_s=0,
        plan=plan,
        sleeper=Sleeper(owner, 64.0, 50.0, fusion=FusionTuning(600.0, 5.0, 0.0, baselines)),
        outcome=replace(outcome, ended_s=(outcome.alarm_s or 0) + 12, ending=Ending.DISMISSED),
        devices=("polar:A0:9E:1A:00:11:22",),
        vitals=vitals,
        rating=rating if rng.random() < 0.8 else None,
    )


if __name__ == "__main__":
    from napterm import paths

    if not paths.home():
        sys.exit("Set NAPTERM_HOME to a scratch folder, so that no real history is filled.")
    with Store.open() as opened:
        fill(opened, int(sys.argv[1]))
