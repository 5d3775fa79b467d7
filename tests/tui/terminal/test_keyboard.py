from hypothesis import given
from hypothesis import strategies as st

from napterm.tui.terminal.keyboard import Keyboard, quiet_needed_s


def believed(*timed_bursts, napping=True, in_text_field=False):
    keyboard, names = Keyboard(), []
    for at_s, burst in timed_bursts:
        if typed := keyboard.read(burst, at_s, at_s):
            events = typed.believable(napping=napping, in_text_field=in_text_field)
            names += (getattr(event, "key", None) or event.text for event in events)
    return names


def test_a_persons_keys_are_believed():
    keys = (0, b"c"), (0.4, b"y"), (1, b"\r\n"), (2, b"\x1b[A\x1b[A"), (3, b"\x1b"), (4, b"\x03")
    assert believed(*keys) == ["c", "y", "enter", "up", "up", "escape", "ctrl+c"]


def test_a_held_key_counts_once():
    assert believed(*((n / 30, b"\r") for n in range(60))) == ["enter"]


def test_keys_are_distrusted_for_a_second_after_noise():
    assert believed((0, b"\xff"), (0.5, b"\r"), (1.2, b"s")) == ["s"]


def test_the_tail_of_a_broken_sequence_is_no_key():
    assert believed((0, b"\x1b"), (0.15, b"c")) == ["escape"]
    assert believed((0, b"\x1b[?62;"), (0.3, b"c")) == []
    assert quiet_needed_s(b"\x1b[?62;") > quiet_needed_s(b"\x1b[?62;4c")


def test_keys_that_come_together_count_only_outside_a_nap():
    assert believed((0, b"2s"), napping=False) == ["2", "s"]
    assert believed((0, b"2s")) == []
    assert believed((0, b"some pasted words"), napping=False) == []


def test_a_text_field_takes_a_paste_but_nothing_after_its_enter():
    assert believed((0, b"\x1b[200~sim:1\r\x1b[201~"), in_text_field=True) == ["sim:1"]
    assert believed((0, b"c\ry"), in_text_field=True) == ["c", "enter"]


@given(st.lists(st.binary(min_size=8, max_size=200), max_size=5))
def test_rubbish_neither_acts_nor_jams_the_keyboard(bursts):
    names = believed(*enumerate(bursts), (99, b"a"))
    assert set(names[:-1]) <= {"plus", "minus"}
    assert names[-1] == "a"


def test_drumming_on_one_key_counts_even_straight_after_a_mash():
    drumming = [(n * 0.15, b"\r") for n in range(1, 4)]
    assert believed((0, b"jkl"), *drumming[:2]) == []
    assert believed((0, b"jkl"), *drumming) == ["enter"]
    assert believed((0, b"jkl"), *((n * 0.09, b"\r") for n in range(1, 30))) == []


def test_the_space_that_a_phone_sends_with_a_letter_is_dropped():
    assert believed((0, b"s "), (1, b" c"), (1.2, b"y "), (3, b" ")) == ["s", "c", "y", "space"]
    assert believed((0, b"s  "), (1, b"\r "), (2, b"cy ")) == []
    assert believed((0, b"s "), in_text_field=True) == ["s", "space"]
