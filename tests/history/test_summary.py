from dataclasses import replace

import pytest

from napterm.history.summary import ending_word, summarise, why_it_ended
from napterm.model.naps import AlarmReason
from tests.stored import SLEPT, record

LIGHT, LIMIT = {"alarm_reason": AlarmReason.LIGHT_SLEEP}, {"alarm_reason": AlarmReason.LIMIT}


@pytest.mark.parametrize(
    ("changes", "slept_s", "word", "why"),
    [
        ({}, 1200, "timer", "20 min of sleep had been counted"),
        (LIMIT | {"slept_s": 480}, 480, "time up", "with 8 min of sleep"),
        (LIMIT | {"slept_s": 20, "onset_s": None}, None, "time up", "no sleep detected"),
        (LIGHT | {"slept_s": 900}, 900, "light sleep", "after 15 min of the 20 min"),
        ({"slept_s": 1200, "onset_s": None, "guessed": True}, 1200, "guess", "is a guess"),
        ({"slept_s": 1200, "onset_s": None}, 1200, "timer", "not sure that you slept"),
    ],
)
def test_the_sleep_shown_is_the_count_if_there_is_one(changes, slept_s, word, why):
    nap = record(outcome=replace(SLEPT, **changes))
    assert (summarise(nap).slept_s, ending_word(nap)) == (slept_s, word)
    assert why in why_it_ended(nap)


@pytest.mark.parametrize("reason", AlarmReason)
def test_the_statistics_add_up_the_count_for_any_reason(napterm, store, reason):
    store.save_nap(record(outcome=replace(SLEPT, slept_s=480, alarm_reason=reason)))
    assert "8 min in all" in napterm("history", "stats").out
