"""What each kind of sensor buys, in words for the user. The figures are docs/accuracy.md's."""

_HEART = (
    "Heart rate put the alarm within 5 min in 2 of 3 test naps (a timer: about half). "
    "It often takes lying still for sleep."
)
_EEG = (
    "Laboratory EEG put the alarm within 5 min in 3 of 4 test naps (a timer: 2 of 5). "
    "A headset may do worse."
)

ACCURACY: dict[str, str] = {
    "hr": _HEART,
    "polar": _HEART,
    "muse": _EEG,
    "thinkgear": _EEG,
    "accel": "Motion cannot tell lying still from sleep, and its accuracy has not been measured.",
    "sim": "A simulated sleeper shows how napterm works, and says nothing about its accuracy.",
    "tap": "Tapping needs no sensor. Its accuracy has not been measured in a laboratory.",
}
