import subprocess
import sys
from dataclasses import astuple, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from napterm.detection.learning import describe_change, learn, learning_statistics
from napterm.model.naps import Ending, NapRecord, Outcome, Plan, Rating, Verdict, Vitals
from napterm.model.sleeper import Baseline, ClassicTuning, FusionTuning, Profile, Sleeper

DAY_S = 86_400
START_AT = 20_000 * DAY_S + 14 * 3600
ACCURATE, EARLY, MISSED = Verdict.ACCURATE, Verdict.TOO_EARLY, Verdict.MISSED
SLEPT = Outcome(detected_s=800, onset_s=600, alarm_s=1800, ended_s=1810, ending=Ending.DISMISSED)
ADULT = Profile()


def nap(day=0, verdict=None, *, detector="classic", stated_s=None, bpm=None, **fields):
    """With `bpm`, it slept at that rate, from 70 awake."""
    record = NapRecord(
        uid=f"nap-{day}",
        started_at=START_AT + day * DAY_S,
        utc_offset_s=0,
        plan=Plan(detector=detector),
        sleeper=Sleeper(),
        outcome=SLEPT,
        vitals=Vitals(70, bpm) if bpm else Vitals(),
        rating=Rating(verdict, stated_s) if verdict or stated_s else None,
    )
    return replace(record, **fields)


def learned(naps, day=None, profile=ADULT, baselines=()):
    now_at = naps[-1].started_at + 1 if day is None else START_AT + day * DAY_S + 1
    return learn(profile, naps, baselines, now_at)


def after(*verdicts, step=1.0):
    who = Sleeper(Profile(learning_step=step))
    tuning = learned([nap(0, verdict, sleeper=who) for verdict in verdicts]).classic
    return pytest.approx((tuning.threshold_points, tuning.confirmation_s))


def points(naps, day=None):
    return learned(naps, day).classic.threshold_points


def test_a_rating_steps_the_threshold_and_the_confirmation():
    assert after(EARLY) == (-1, 15)
    assert after(MISSED) == (1, -15)
    assert after(ACCURATE) == (0, 0)


@pytest.mark.parametrize(("step", "moved"), [(0.1, 0.5), (0.5, 0.5), (2, 2)])
def test_the_base_step_is_adjustable(step, moved):
    assert after(MISSED, step=step) == (moved, -15)


def test_the_base_step_is_2_points_at_most():
    assert after(EARLY, MISSED, step=9) == (0, 0)


def test_each_repeat_adds_a_tenth_until_a_reversal_or_an_accurate_nap():
    assert after(EARLY, EARLY, EARLY, step=0.5) == (-0.5 * 3.3, 15 * 3.3)
    assert after(EARLY, None, EARLY, step=0.5) == (-0.5 * 2.1, 15 * 2.1)
    assert after(EARLY, EARLY, MISSED, step=0.5) == (-0.5 * 1.1, 15 * 1.1)
    assert after(EARLY, ACCURATE, EARLY, step=0.5) == (-1, 30)


def test_repeats_add_half_at_most():
    # Only from one bound of a teen's range to the other is there room for a seventh step.
    who = Sleeper(Profile(age=15, learning_step=0.5))
    naps = [nap(0, verdict, sleeper=who) for verdict in [EARLY] * 6 + [MISSED] * 7]
    moved = 0.5 * (1 + 1.1 + 1.2 + 1.3 + 1.4 + 1.5 + 1.5)
    assert learned(naps, profile=who.profile).classic.threshold_points == pytest.approx(moved - 2.5)


def test_learning_stops_at_the_bounds_and_comes_straight_back():
    assert after(*[EARLY] * 9) == (-2, 60)
    assert after(*[EARLY] * 9, MISSED) == (-1, 45)


@pytest.mark.parametrize(("stated_s", "moved"), [(900, -1), (660, 0), (300, 1)])
def test_a_stated_onset_implies_a_verdict(stated_s, moved):
    assert points([nap(stated_s=stated_s)]) == moved


def test_a_review_comes_after_7_days_given_3_new_naps_and_otherwise_after_14():
    naps = [nap(day, bpm=60) for day in range(3)]
    assert [points(naps, day) for day in (6.9, 7, 20.9, 21)] == [0, 1, 1, 2]


def test_a_review_waits_for_the_third_nap():
    naps = [nap(day, bpm=60) for day in (0, 1, 9)]
    assert (points(naps[:2], 8.9), points(naps)) == (0, 1)


def test_a_review_fits_the_threshold_and_the_still_share():
    naps = [nap(day, vitals=Vitals(70, 55.3, None, 0.955)) for day in range(3)]
    assert astuple(learned(naps, 7).classic) == pytest.approx((-0.5, 0, 0.5))


def test_a_review_comes_early_when_under_80_percent_are_accurate():
    def after_five_days(*verdicts):
        return points([nap(day, verdict, bpm=60) for day, verdict in enumerate(verdicts)])

    # The ratings' own steps come to 1 point and to none. A review adds 1.
    assert after_five_days(ACCURATE, ACCURATE, ACCURATE, ACCURATE, MISSED) == 1
    assert after_five_days(ACCURATE, ACCURATE, ACCURATE, EARLY, MISSED) == 1


def test_a_review_comes_early_when_sleeping_heart_rate_shifts():
    naps = [nap(day, bpm=56 if day < 8 else 61) for day in range(11)]
    assert (points(naps[:-1]), points(naps)) == pytest.approx((0, 1))


@pytest.mark.parametrize("day", [1, 7, 9])
def test_one_abnormal_day_moves_nothing(day):
    naps = [nap(d, bpm=55.5 + d % 3 * 0.3) for d in range(16) if d != day]
    feverish = [nap(day + hour / 24, vitals=Vitals(95, 88)) for hour in range(5)]
    both = sorted(naps + feverish, key=lambda record: record.started_at)
    for today in range(day + 2, 16):
        with_it = learned([n for n in both if n.started_at <= START_AT + today * DAY_S], today)
        without = learned([n for n in naps if n.started_at <= START_AT + today * DAY_S], today)
        assert (with_it.classic, with_it.week_resting_bpm) == (without.classic, 70)


def test_a_review_does_not_undo_what_the_user_asked_for():
    naps = [nap(0, EARLY, bpm=60), *(nap(day, ACCURATE, bpm=60) for day in range(1, 40))]
    assert points(naps) == -1


def test_a_clock_that_was_once_in_1970_does_no_harm():
    naps = [nap(-20_000, bpm=60), *(nap(day, bpm=60) for day in range(3))]
    assert points(naps, 3000) == 2


def test_the_week_is_the_mean_of_imported_values_and_awake_baselines():
    imported = [Baseline(START_AT - d * DAY_S, bpm, 50) for d, bpm in ((8, 90), (6, 62), (2, 63))]
    sleeper = learned([nap(vitals=Vitals(67, 55, 41))], baselines=imported)
    assert (sleeper.week_resting_bpm, sleeper.week_sdnn_ms) == (64, 47)
    assert learned([nap(bpm=60)], day=8, baselines=imported).week_resting_bpm is None


def test_a_rating_tunes_only_the_detector_that_the_nap_used():
    assert learned([nap(0, EARLY)]).fusion == FusionTuning()
    assert learned([nap(0, EARLY, detector="fusion")]).classic == ClassicTuning()
    assert learned([nap(0, EARLY, detector="hrv")]) == Sleeper()


@pytest.mark.parametrize("detector", ["classic", "fusion"])
@pytest.mark.parametrize(
    "fields",
    [
        {"simulated": True},
        {"outcome": Outcome(ended_s=200, ending=Ending.CANCELLED)},
        {"outcome": Outcome()},
    ],
)
def test_naps_that_teach_nothing(detector, fields):
    record = nap(0, MISSED, detector=detector, bpm=60, **fields)
    assert learned([record]) == Sleeper()
    assert describe_change(Sleeper(), Sleeper(), record).startswith("Nothing changed")


def test_sleep_that_was_missed_and_then_cancelled_does_teach():
    assert points([nap(0, MISSED, outcome=Outcome(ended_s=2000, ending=Ending.CANCELLED))]) == 1


def fusion(*naps):
    return learned([replace(record, plan=Plan()) for record in naps]).fusion


def test_fusion_prefers_a_stated_onset_to_the_verdict():
    assert fusion(nap(0, EARLY)).bias_s > 0 > fusion(nap(0, MISSED)).bias_s
    assert fusion(nap(0, EARLY, stated_s=400)).bias_s < 0
    assert fusion(nap(0, ACCURATE)).bias_s == 0


def test_ratings_given_late_do_not_overshoot_the_error_that_they_share():
    assert 190 < fusion(*(nap(day, stated_s=800) for day in range(12))).bias_s <= 200


def test_fusions_prior_comes_from_onsets_that_the_user_vouched_for():
    assert fusion(nap(0), nap(1, EARLY)).latency_s is None
    tuning = fusion(nap(0, ACCURATE), nap(1, stated_s=1200))
    assert 800 < tuning.latency_s < 900
    assert 1 < tuning.latency_naps <= 2


def test_fusions_baselines_are_recent_medians():
    values = [90] * 20 + [60, 61, 99, 62, 63]
    naps = [nap(outcome=replace(SLEPT, baselines={"bpm": value})) for value in values]
    assert fusion(*naps).baselines == {"bpm": 63}


@given(
    st.lists(
        st.builds(
            nap,
            st.floats(-50, 50),
            st.sampled_from([None, *Verdict]),
            detector=st.sampled_from(["classic", "fusion"]),
            stated_s=st.none() | st.floats(0, 1e5),
            bpm=st.none() | st.floats(25, 220),
        ),
        max_size=40,
    )
)
def test_learning_is_bounded_whatever_the_history(naps):
    sleeper = learned(naps, 60)
    bounds = zip(astuple(sleeper.classic), (2, 60, 5), strict=True)
    assert all(abs(value) <= bound for value, bound in bounds)
    assert abs(sleeper.fusion.bias_s) <= 600
    assert sleeper.fusion.latency_naps <= 10


def sentence(earlier, record, profile=ADULT):
    before = learned([*earlier, replace(record, rating=None)], profile=profile)
    return describe_change(before, learned([*earlier, record], profile=profile), record)


def test_the_sentence_says_what_changed():
    assert sentence([], nap(0, EARLY)) == (
        "The classic detector now waits for 89% of your resting heart rate (was 90%) "
        "and confirms for 195 s (was 180)."
    )
    assert sentence([], nap(0, EARLY), Profile(athlete=True, resting_bpm=42)) == (
        "The classic detector now confirms for 195 s (was 180)."
    )
    assert sentence([], nap(detector="fusion", stated_s=900)) == (
        "The fusion detector now places the start of your sleep 30 s later "
        "and reckons that you take about 15 min to fall asleep."
    )


def test_the_sentence_says_when_nothing_did():
    assert sentence([], nap(0, ACCURATE)) == "The classic detector stays as it is."
    assert "no further" in sentence([nap(0, EARLY)] * 9, nap(0, EARLY))
    assert "hrv detector does not learn" in sentence([], nap(0, EARLY, detector="hrv"))


def test_the_sentence_for_a_rating_taken_back():
    unrated = nap(detector="fusion")
    before = learned([replace(unrated, rating=Rating(onset_s=900))])
    assert describe_change(before, learned([unrated]), unrated) == (
        "The fusion detector now places the start of your sleep 30 s earlier "
        "and has no figure for how long you take to fall asleep."
    )


def test_statistics():
    undetected = Outcome(alarm_s=3000, ending=Ending.DISMISSED)
    naps = [
        nap(0, ACCURATE, bpm=58),
        nap(1, ACCURATE, bpm=62),
        nap(2, EARLY, outcome=replace(SLEPT, detected_s=400)),
        nap(3, MISSED, outcome=undetected),
        nap(4),
        nap(5, EARLY, bpm=99, simulated=True),
    ]
    assert astuple(learning_statistics(naps)) == (5, 4, 60, 700, 0.25, 0.5)
    assert astuple(learning_statistics([])) == (0, 0, None, None, None, None)


def test_learning_does_not_load_numpy():
    code = "import sys, napterm.detection.learning; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
