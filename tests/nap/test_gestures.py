import pytest

from napterm.model.naps import Phase
from napterm.nap.gestures import MOST_SNOOZES, Gestures

IDLE, WAITING, SLEEPING, RINGING, SNOOZED, RATING = Phase


def meant(*presses, **facts):
    """Each press is its start and end, and the phases at those."""
    gestures, seen = Gestures(), []
    for down_s, up_s, first, last in presses:
        seen.append(gestures.see(down_s, True, first, **facts))
        seen.append(gestures.see((down_s + up_s) / 2, True, last, **facts))
        seen.append(gestures.see(up_s, False, last, **facts))
    return " ".join(gesture.name for gesture in seen if gesture)


@pytest.mark.parametrize(
    ("length_s", "first", "last", "expected"),
    [
        (0.2, IDLE, IDLE, ""),
        (2, IDLE, IDLE, "START"),
        (3, RATING, RATING, "START"),
        (11, IDLE, IDLE, ""),
        (3, IDLE, WAITING, ""),
        (0.2, WAITING, WAITING, "AWAKE"),
        (3, SLEEPING, RINGING, "AWAKE"),
        (3, SLEEPING, IDLE, "AWAKE"),
        (0.2, RINGING, SNOOZED, "SNOOZE"),
        (2, RINGING, SNOOZED, "SNOOZE DISMISS"),
        (3, RINGING, RATING, "SNOOZE"),
        (400, RINGING, RINGING, "SNOOZE"),
        (0.2, SNOOZED, SNOOZED, ""),
        (2, SNOOZED, SNOOZED, "DISMISS"),
        (11, SNOOZED, SNOOZED, ""),
        (3, RATING, RINGING, ""),
    ],
)
def test_one_press(length_s, first, last, expected):
    assert meant((0, length_s, first, last)) == expected


@pytest.mark.parametrize(
    ("gap_s", "first", "expected"),
    [(0.6, RINGING, "SNOOZE DISMISS"), (2, RINGING, "SNOOZE"), (0.6, SLEEPING, "AWAKE")],
)
def test_three_quick_presses_after_the_alarm_dismiss_it(gap_s, first, expected):
    later = [(n * gap_s, n * gap_s + 0.1, SNOOZED, SNOOZED) for n in (1, 2)]
    assert meant((0, 0.1, first, SNOOZED), *later) == expected


def test_snoozes_run_out_but_dismissing_does_not():
    assert meant((0, 3, RINGING, RINGING), snoozes=MOST_SNOOZES) == "DISMISS"


@pytest.mark.parametrize(("length_s", "expected"), [(0.1, "UP"), (3, "UP"), (20, "")])
def test_lying_on_it_is_not_being_up(length_s, expected):
    assert meant((0, length_s, RATING, RATING), asking=True) == expected
