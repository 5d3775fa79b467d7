"""How `fusion` counts sleep: through wakings, the user's own word, and a lost signal."""

from dataclasses import replace

import numpy as np
import pytest

from napterm.detection.phrases import SAID_AWAKE
from napterm.model import samples
from napterm.model.naps import AlarmReason
from napterm.model.samples import HeartRate, Taps
from napterm.model.sleeper import USUAL_LATENCY_S, FusionTuning, Sleeper
from tests.bodies import watch
from tests.detection.fusion.sleepers import (
    NEVER,
    ONSET_S,
    PLAN,
    band_powers,
    beats,
    before,
    motion,
    pulse,
    run,
)


@pytest.mark.parametrize("sensor", [band_powers, pulse, beats])
def test_a_sleeper_with_no_waking_baseline_gets_their_nap(sensor):
    assert run([sensor(60)]).outcome.alarm_s == pytest.approx(60 + 1200, abs=240)


def test_the_count_stands_still_during_a_waking_and_then_goes_on():
    estimates = watch("fusion", [beats(300, woken_s=(900, 1260))], 1800)
    asleep, woken, again = estimates[870], estimates[1230], estimates[1800]
    paused_s = [s for s, estimate in estimates.items() if estimate.paused]
    assert 900 < min(paused_s) <= max(paused_s) <= 1320
    assert all(estimates[s + 15].slept_s == estimates[s].slept_s for s in paused_s if s % 30 == 0)
    assert woken.slept_s < asleep.slept_s + 120
    assert again.slept_s == pytest.approx(1800 - 300 - 360, abs=180)
    assert again.onset_s == pytest.approx(asleep.onset_s, abs=90)


def test_waking_late_in_a_long_nap_keeps_the_onset_and_the_count():
    awake = band_powers(NEVER, seed=1, end_s=1200)
    stirring = replace(awake, power=awake.power * (1, 1, 1.5, 1.5, 2))  # muscle lifts fast waves
    blocks = [band_powers(), samples.shifted(stirring, 2700)]
    nap = run(blocks, nap_s=4500, limit_s=3900)
    assert nap.outcome.alarm_reason is AlarmReason.LIMIT
    assert nap.outcome.onset_s == pytest.approx(ONSET_S, abs=180)
    slept_s = {moment.time_s: moment.slept_s for moment in nap.watch.timeline}[2700]
    assert slept_s == pytest.approx(2700 - ONSET_S, abs=180)
    assert slept_s - 60 < nap.outcome.slept_s < slept_s + 1200 / 3


def test_still_awake_wipes_the_count():
    assert run([band_powers()], until_s=990).outcome.slept_s > 300
    wiped = run([band_powers()], awake_s=[1000], until_s=1005).outcome
    assert (wiped.onset_s, wiped.slept_s) == (None, 0)
    assert SAID_AWAKE in wiped.evidence
    outcome = run([band_powers()], awake_s=[1000]).outcome
    assert 1000 <= outcome.onset_s < 1200
    assert outcome.alarm_s >= 1000 + 1200


def test_a_tap_means_only_awake_now():
    estimates = watch("fusion", [band_powers(), Taps(np.array([1000.0]))], 1200)
    earlier, tapped, later = estimates[990], estimates[1005], estimates[1200]
    assert (earlier.paused, tapped.paused, later.paused) == (False, True, False)
    assert (tapped.onset_s, tapped.slept_s) == (earlier.onset_s, earlier.slept_s)
    assert later.slept_s > earlier.slept_s


def test_a_sensor_that_is_lost_after_onset_leaves_the_count_running():
    nap = run([before(band_powers(), 1000)])
    assert nap.outcome.alarm_s == pytest.approx(ONSET_S + 1200, abs=180)
    assert nap.outcome.guessed
    assert nap.watch.estimate.problem


@pytest.mark.parametrize(
    "block", [before(pulse(NEVER), 240), HeartRate(np.arange(1.0, 2700), np.zeros(2699))]
)
def test_a_lost_or_useless_sensor_counts_on_as_a_guess_and_announces_nothing(block):
    outcome = run([block]).outcome
    assert (outcome.guessed, outcome.detected_s, outcome.onset_s) == (True, None, None)
    assert outcome.alarm_reason is AlarmReason.TIMER
    assert 1200 + 300 < outcome.alarm_s < 1200 + 1000
    quick = Sleeper(fusion=FusionTuning(latency_s=120, latency_naps=8))
    assert run([block], quick).outcome.alarm_s < outcome.alarm_s - 180


def test_with_no_samples_ever_the_nap_is_a_timer_to_its_limit():
    outcome = run([]).outcome
    assert (outcome.alarm_s, outcome.alarm_reason) == (PLAN.limit_s, AlarmReason.LIMIT)
    assert (outcome.slept_s, outcome.guessed) == (0, False)


def test_a_count_that_was_never_announced_rings_no_sooner_than_a_plain_timer():
    outcome = run([motion(0)], nap_s=120).outcome
    assert outcome.detected_s is None
    assert (outcome.alarm_s, outcome.alarm_reason) == (120 + USUAL_LATENCY_S, AlarmReason.TIMER)
