"""What `fusion` decides, through a whole nap."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from napterm.detection.learning.fusion import learn_fusion
from napterm.model import samples
from napterm.model.bands import EIGHT_BANDS
from napterm.model.estimate import Depth, SleepState
from napterm.model.naps import AlarmReason, NapRecord, Rating, Verdict
from napterm.model.samples import Bands, Taps
from napterm.model.sleeper import FusionTuning, Profile, Sleeper
from napterm.protocols.accel_lines import AccelDecoder
from napterm.protocols.heart_rate import HeartRateDecoder
from napterm.protocols.thinkgear import read_capture
from napterm.sources.simulated_sleeper import SimulatedSleeper
from tests.bodies import watch
from tests.detection.fusion.sleepers import (
    ONSET_S,
    PLAN,
    after,
    band_powers,
    beats,
    before,
    motion,
    pulse,
    raw_eeg,
    run,
)


@pytest.mark.parametrize("onset_s", [120, 600, 1500])
@pytest.mark.parametrize(("sensor", "within_s"), [(band_powers, 180), (pulse, 420), (beats, 480)])
def test_the_alarm_follows_onset_whenever_that_comes(sensor, within_s, onset_s, request):
    if sensor is pulse and onset_s == 1500:
        request.applymarker(pytest.mark.xfail(reason="a long calm wake is counted", strict=True))
    outcome = run([sensor(onset_s)], limit_s=3300).outcome
    assert outcome.onset_s == pytest.approx(onset_s, abs=within_s)
    assert outcome.onset_range_s[0] <= outcome.onset_s <= outcome.onset_range_s[1]
    assert outcome.alarm_reason is AlarmReason.TIMER


@pytest.mark.parametrize("rate_hz", [100, 173.61, 256, 512])
def test_raw_eeg_of_any_rate_agrees_with_band_powers(rate_hz):
    expected_s = run([band_powers()]).outcome.onset_s
    assert run([raw_eeg(rate_hz)]).outcome.onset_s == pytest.approx(expected_s, abs=90)


def test_a_gain_in_any_band_changes_nothing():
    plain = band_powers()
    tilted = replace(plain, power=plain.power * (1e-9, 3e-7, 1e-8, 5e-9, 1e-6))
    ours, theirs = (run([b], smart_wake=True, nap_s=1800).outcome for b in (plain, tilted))
    assert (ours.detected_s, ours.onset_s) == (theirs.detected_s, theirs.onset_s)
    assert ours.alarm_s == pytest.approx(theirs.alarm_s, abs=0.1)


def test_eight_bands_each_second_agree_with_five():
    five = band_powers()
    power = five.power[:, [0, 1, 2, 2, 3, 4, 4, 4]].repeat(30, axis=0)
    power *= np.exp(np.random.default_rng(0).normal(0, 0.2, power.shape))
    eight = Bands(np.arange(1.0, len(power) + 1), power, EIGHT_BANDS)
    assert run([eight]).outcome.onset_s == pytest.approx(run([five]).outcome.onset_s, abs=60)


def test_a_headsets_raw_signal_outranks_its_band_powers():
    both = run([raw_eeg(), before(band_powers(onset_s=60), 1500)]).outcome
    assert both == run([raw_eeg()]).outcome


def test_the_states_and_depths_come_in_order_with_words():
    estimates = list(watch("fusion", [band_powers(), pulse()], 2400).values())
    assert estimates[10].state is SleepState.MONITORING
    assert estimates[-1].state is SleepState.ASLEEP
    assert {SleepState.POSSIBLE, SleepState.CONFIRMING} & {e.state for e in estimates}
    assert list(dict.fromkeys(e.depth for e in estimates if e.depth)) == list(Depth)
    assert "the EEG looks awake" in estimates[20].evidence
    assert "fast waves have faded" in estimates[-1].evidence
    assert all(len(phrase) <= 40 for e in estimates for phrase in e.evidence)
    assert 68 < estimates[-1].threshold_bpm == estimates[-1].baselines["awake_bpm"] < 78


def test_smart_wake_rings_as_slow_waves_grow():
    outcome = run([band_powers()], smart_wake=True, nap_s=1800).outcome
    assert outcome.alarm_reason is AlarmReason.DEEP_SLEEP
    assert ONSET_S + 14 * 60 < outcome.alarm_s < ONSET_S + 24 * 60


def test_with_only_a_pulse_smart_wake_is_a_cap_on_the_count():
    outcome = run([pulse()], smart_wake=True, nap_s=1800).outcome
    assert outcome.alarm_reason is AlarmReason.DEEP_SLEEP
    assert 1200 <= outcome.slept_s <= 1260
    assert "deep sleep often follows 20 min of sleep" in outcome.evidence


def test_the_reasons_never_contradict_the_verdict():
    for_sleep = re.compile(
        "down|steadied|become even|faded|grown|risen|still for|like sleep|drowsy"
    )
    against = re.compile("rate up|restless|uneven|strong|moving|not at rest|looks awake")
    blocks = [beats(300, woken_s=(900, 1260)), motion(1500)]
    seen = set()
    for estimate in watch("fusion", blocks, 1800).values():
        if estimate.state is SleepState.ASLEEP or estimate.state is SleepState.MONITORING:
            asleep = estimate.state is SleepState.ASLEEP and not estimate.paused
            words = "; ".join(estimate.evidence)
            assert not (against if asleep else for_sleep).search(words)
            if (for_sleep if asleep else against).search(words):
                seen.add((asleep, estimate.paused))
    assert seen == {(False, False), (True, False), (False, True)}


def test_one_sensor_takes_over_from_another():
    outcome = run([before(band_powers(), 400), after(pulse(900), 300)]).outcome
    assert outcome.onset_s == pytest.approx(900, abs=420)


def test_time_without_a_signal_does_not_count_towards_sleep():
    alone = run([band_powers()]).outcome
    late = run([samples.shifted(band_powers(), 3000)], limit_s=6000).outcome
    assert (late.detected_s, late.onset_s) == (alone.detected_s + 3000, alone.onset_s + 3000)


@pytest.mark.parametrize("gap_s", [3, 20, 60])
def test_in_tap_mode_onset_follows_the_last_tap(gap_s):
    taps = Taps(np.arange(5.0, 900, gap_s))
    outcome = run([taps], tap_mode=True).outcome
    last_s = taps.time_s[-1]
    assert last_s <= outcome.onset_s <= last_s + 90
    assert last_s + 2 * gap_s < outcome.detected_s < last_s + 300
    assert run([taps]).outcome.detected_s is None


def test_tap_mode_needs_a_tap():
    nap = run([], tap_mode=True)
    assert nap.outcome.detected_s is None
    assert "Tap Space" in nap.watch.estimate.problem


def test_a_still_body_falls_asleep_and_movement_slows_the_count():
    assert 600 < run([motion(600)]).outcome.onset_s < 1200
    assert run([motion(2700)]).outcome.detected_s is None
    assert run([pulse(), motion(1500)]).outcome.alarm_s > run([pulse()]).outcome.alarm_s + 60


def test_the_profile_moves_the_announcement():
    def detected_s(**profile):
        return run([pulse()], Sleeper(Profile(**profile)), until_s=1200).outcome.detected_s

    assert detected_s(sensitivity=5) < detected_s() < detected_s(sensitivity=-5)
    assert detected_s(fragmented=True) < detected_s() < detected_s(strict=True)


def test_what_was_learned_is_used():
    def outcome(**tuning):
        return run([pulse()], Sleeper(fusion=FusionTuning(**tuning)), until_s=1300).outcome

    plain = outcome()
    biased = outcome(bias_s=90)
    assert (biased.onset_s, biased.detected_s) == (plain.onset_s + 90, plain.detected_s)
    assert plain.slept_s - 90 <= biased.slept_s < plain.slept_s - 60
    assert outcome(bias_s=-1200).onset_s == 0
    assert outcome(latency_s=120, latency_naps=8).detected_s < plain.detected_s
    assert outcome(baselines=plain.baselines).slept_s != plain.slept_s


def test_too_early_teaches_nothing_when_no_sleep_was_found():
    nap = NapRecord("", 0, 0, PLAN, Sleeper(), run([]).outcome, rating=Rating(Verdict.TOO_EARLY))
    assert learn_fusion([nap]) == FusionTuning()


def test_the_simulated_sleeper_is_found_and_woken_before_deep_sleep():
    sleeper, heart, accel = SimulatedSleeper(1), HeartRateDecoder("sim"), AccelDecoder("sim")
    seconds = [sleeper.next_second() for _ in range(32 * 60)]
    blocks = list(read_capture((second.thinkgear for second in seconds), "sim").blocks)
    for now_s, second in enumerate(seconds, 1):
        blocks += heart.feed(second.heart, now_s) + accel.feed(second.accel, now_s)
    outcome = run(samples.merged(blocks), smart_wake=True).outcome
    assert outcome.onset_s == pytest.approx(sleeper.onset_s, abs=150)
    assert outcome.alarm_reason is AlarmReason.DEEP_SLEEP


@settings(max_examples=6)
@given(
    sensors=st.sets(st.sampled_from(["bands", "raw", "pulse", "beats", "motion"]), min_size=1),
    seed=st.integers(0, 99),
    nap_s=st.floats(60, 1500),
    smart_wake=st.booleans(),
    cuts_s=st.lists(st.floats(0, 2700), max_size=12),
)
def test_neither_chunking_nor_anything_after_the_alarm_changes_a_decision(
    sensors, seed, nap_s, smart_wake, cuts_s
):
    made = {
        "bands": band_powers(seed=seed),
        "raw": raw_eeg(),
        "pulse": pulse(seed=seed),
        "beats": beats(seed=seed),
        "motion": motion(500, rate_hz=2),
    }
    blocks = [made[name] for name in sorted(sensors)]
    whole = run(blocks, nap_s=nap_s, smart_wake=smart_wake)
    chunks, rest = [], [before(block, whole.outcome.alarm_s + 0.01) for block in blocks]
    for cut_s in sorted(cuts_s):
        chunks += [before(block, cut_s) for block in rest]
        rest = [after(block, cut_s) for block in rest]
    cut = run(chunks + rest, nap_s=nap_s, smart_wake=smart_wake)
    assert cut.outcome == whole.outcome
    assert cut.watch.timeline == whole.watch.timeline
