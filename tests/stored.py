"""Naps to put in a store: bare records, and one with every kind of sample."""

from dataclasses import replace
from functools import cache

import numpy as np

from napterm.history.finish import finish_nap
from napterm.model import samples
from napterm.model.naps import AlarmReason, Ending, NapRecord, Outcome, Plan
from napterm.model.samples import Eeg
from napterm.model.sleeper import Profile, Sleeper
from napterm.nap.nap import replay
from tests.bodies import BACK, RIGHT, beats, motion, pulse

START_AT = 1_749_996_000.0  # 14:00 UTC on 15 June 2025
SLEPT = Outcome(
    detected_s=780.0,
    onset_s=600.0,
    confidence=0.9,
    alarm_s=1800.0,
    alarm_reason=AlarmReason.TIMER,
    ended_s=1810.0,
    ending=Ending.DISMISSED,
)


def record(uid="a", *, day=0, profile="default", detector="fusion", **changes):
    plan, sleeper = Plan(detector=detector), Sleeper(Profile(profile))
    nap = NapRecord(uid, START_AT + day * 86_400, 0, plan, sleeper, SLEPT)
    return replace(nap, **changes)


def running(uid="running", **changes):
    return record(uid, outcome=Outcome(), **changes)


def eeg(seconds=4, start_s=0.0):
    time_s = np.arange(seconds * 128) / 128
    microvolts = np.round(20 * np.sin(2 * np.pi * 10 * time_s) + 8 * np.sin(2 * np.pi * 3 * time_s))
    return Eeg(start_s, 128.0, microvolts.astype(np.float32), None, "headset")


@cache
def _sensed():
    blocks = [
        pulse((240, 70), (720, 56)),
        beats((240, 857, 20), (720, 1071, 45)),
        motion((120, BACK, 0.05), (840, RIGHT, 0.001)),
        eeg(120),
    ]
    plan = Plan(nap_s=420, limit_s=900, detector="classic", smart_wake=False)
    sleeper = Sleeper(Profile(resting_bpm=70))
    outcome = replay(plan, sleeper, blocks).outcome
    outcome = replace(outcome, ended_s=outcome.alarm_s + 5, ending=Ending.DISMISSED)
    nap = record("sensed", plan=plan, sleeper=sleeper, outcome=outcome, devices=("hr:strap",))
    return nap, samples.take(blocks, outcome.alarm_s)[0]


def add_sensed_nap(store, **changes):
    """The classic detector finds its sleep, and its timer rings."""
    nap, blocks = _sensed()
    nap = replace(nap, **changes)
    store.add_samples(nap.uid, blocks)
    return store.nap(finish_nap(store, nap))
