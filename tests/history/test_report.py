from dataclasses import replace

import pytest

from napterm.history.report import report_nap
from napterm.history.summary import why_it_ended
from napterm.model.naps import AlarmReason, Ending
from napterm.model.sleeper import DETECTORS
from napterm.tui.drawing.history.report import report_page
from napterm.tui.drawing.lines import width_of
from tests.bodies import pulse
from tests.stored import SLEPT, add_sensed_nap, record, running


def test_a_report_holds_the_samples_and_every_detector(store):
    nap = add_sensed_nap(store)
    report = report_nap(store, nap)
    timeline, (own, *others) = report.timeline, report.detectors
    assert timeline.heart_bpm[0] == pytest.approx(70, abs=1)
    assert timeline.heart_bpm[-1] == pytest.approx(56, abs=1)
    assert max(timeline.bands, key=lambda name: timeline.bands[name][0]) == "high_alpha"
    assert timeline.bands["delta"][-1] is None  # the headset stopped early
    assert [stretch.posture for stretch in report.postures] == ["back", "right"]
    awake, asleep = report.lorenz
    assert awake.measures.centre_ms == pytest.approx(857, rel=0.05)
    assert asleep.measures.centre_ms == pytest.approx(1071, rel=0.02)
    assert (own.detector, own.alarm_s) == ("classic", nap.outcome.onset_s + nap.plan.nap_s)
    assert {opinion.detector for opinion in others} == set(DETECTORS) - {"classic"}
    for width in (39, 60, 79, 110, 159):
        assert max(map(width_of, report_page(report, width))) <= width


def test_no_depth_is_drawn_after_the_sensors_were_lost(store):
    store.save_nap(record())
    store.add_samples("a", [pulse((300, 60))])
    report = report_nap(store, store.nap(1))
    assert not any(report.timeline.depth[22:])
    problems = {opinion.detector: opinion.problem for opinion in report.detectors}
    assert problems["classic"] is None
    assert "accelerometer" in problems["stillness"]


@pytest.mark.parametrize("nap", [record(), running()])
def test_a_nap_without_samples_says_so(store, nap):
    report = report_nap(store, store.nap(store.save_nap(nap)))
    assert "No samples" in "".join(text for line in report_page(report, 80) for text, _ in line)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "the chosen 20 min of sleep had been counted"),
        ({"alarm_reason": AlarmReason.DEEP_SLEEP, "alarm_s": 1500}, "after 15 min of the 20 min"),
        ({"alarm_reason": AlarmReason.LIMIT, "onset_s": None}, "after 50 min, with no sleep"),
        ({"alarm_s": None, "ending": Ending.CANCELLED}, "cancelled after 30 min"),
        ({"ending": Ending.UNANSWERED, "snoozes": 2}, "snoozed 2 times. Nobody answered"),
        ({"ending": Ending.MISSED}, "the machine was off"),
    ],
)
def test_why_a_nap_ended(changes, words):
    assert words in why_it_ended(record(outcome=replace(SLEPT, **changes)))
