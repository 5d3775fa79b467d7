"""Check-ins, holding, and taps that could not arrive."""

from dataclasses import replace

import numpy as np
import pytest

from napterm.detection.learning.fusion import learn_fusion
from napterm.model.estimate import Answer, CheckIn
from napterm.model.naps import NapRecord, Plan, Rating, Verdict
from napterm.model.samples import HELD, MUTE, UP, Button, Taps
from napterm.model.sleeper import Sleeper
from napterm.nap.nap import Nap, replay

ASKING = Plan(limit_s=3600, smart_wake=False, check_ins=True)
SILENT = replace(ASKING, check_ins=False)


def button(state=UP, start_s=0, end_s=3600):
    time_s = np.arange(start_s, end_s, 5.0)
    return Button(time_s, np.full(len(time_s), state))


def answer_until(onset_s, blocks, plan=ASKING):
    nap, taps = Nap(plan, Sleeper()), []
    for block in blocks:
        nap.feed(block)
    while nap.watching:
        nap.advance(now_s := nap.next_change_s())
        if CheckIn(now_s) in nap.outcome.check_ins and now_s < onset_s:
            taps.append(nap.feed(Taps(np.array([now_s + 2]))))
    assert not nap.watch.failures
    return nap.outcome, taps


def answers(outcome):
    return [check_in.answer for check_in in outcome.check_ins]


@pytest.mark.parametrize("onset_s", [100, 600, 1500])
def test_sleep_is_counted_from_where_the_answers_stop(onset_s):
    outcome, taps = answer_until(onset_s, [button()])
    assert outcome.onset_s == pytest.approx(onset_s, abs=150)
    assert outcome.alarm_s == pytest.approx(onset_s + 1200, abs=240)
    assert answers(outcome).count(Answer.ANSWERED) == len(taps)
    assert 2 <= answers(outcome).count(Answer.MISSED) <= 7
    assert replay(ASKING, Sleeper(), [button(), *taps]).outcome == outcome


def test_someone_who_always_answers_is_never_asleep():
    outcome, _ = answer_until(np.inf, [button()])
    assert (outcome.detected_s, outcome.alarm_reason) == (None, "limit")


def test_a_tone_that_was_not_played_is_no_evidence():
    outcome, _ = answer_until(0, [button(MUTE)])
    assert set(answers(outcome)) == {Answer.VOID}
    assert (outcome.detected_s, outcome.guessed) == (None, True)


def test_a_button_that_vanishes_voids_its_tone_and_is_not_asked_again():
    first_s = answer_until(0, [button()])[0].check_ins[0].time_s
    outcome, _ = answer_until(0, [button(end_s=first_s + 6)])
    assert outcome.check_ins == (CheckIn(first_s, Answer.VOID),)
    assert (outcome.detected_s, outcome.alarm_reason) == (None, "timer")


def test_nothing_is_asked_without_a_button_or_without_the_wish():
    for blocks, plan in (([], ASKING), ([button()], SILENT)):
        outcome, _ = answer_until(0, blocks, plan)
        assert (outcome.check_ins, outcome.alarm_reason) == ((), "limit")


def test_a_held_nap_counts_from_the_last_letting_go():
    blocks = [button(HELD, 0, 400), button(UP, 400, 440), button(HELD, 440, 900), button(UP, 900)]
    outcome = replay(replace(SILENT, hold=True), Sleeper(), blocks).outcome
    assert outcome.onset_s == pytest.approx(900, abs=45)
    assert outcome.alarm_s == pytest.approx(2100, abs=120)
    assert replay(replace(SILENT, hold=True), Sleeper(), [button()]).outcome.detected_s is None


def test_a_dropped_connection_is_not_falling_asleep():
    def outcome(there):
        taps = Taps(np.arange(5.0, 600, 20))
        return replay(replace(SILENT, tap_mode=True), Sleeper(), [taps, there]).outcome

    assert outcome(button()).detected_s < 900
    dropped = outcome(button(end_s=600))
    assert (dropped.detected_s, dropped.guessed) == (None, True)


def test_answers_teach_the_time_to_fall_asleep_unless_the_user_objects():
    outcome, _ = answer_until(300, [button()])
    nap = NapRecord("", 0, 0, ASKING, Sleeper(), outcome)
    assert learn_fusion([nap]).latency_s == pytest.approx(outcome.onset_s)
    assert learn_fusion([replace(nap, rating=Rating(Verdict.TOO_EARLY))]).latency_s is None
    assert learn_fusion([replace(nap, outcome=replace(outcome, check_ins=()))]).latency_s is None
