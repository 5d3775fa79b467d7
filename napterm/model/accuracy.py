"""What each kind of sensor buys, in words for the user. docs/accuracy.md has the figures."""

_HEART = "Heart rate gives only a rough idea of when you fell asleep."
_EEG = "EEG is the best guide to when you fell asleep."

ACCURACY: dict[str, str] = {
    "hr": _HEART,
    "polar": _HEART,
    "muse": _EEG,
    "thinkgear": _EEG,
    "accel": "Motion cannot tell lying still from sleep, and its accuracy has not been measured.",
    "sim": "A simulated sleeper shows how napterm works, and says nothing about its accuracy.",
    "tap": "Tapping needs no sensor. Its accuracy has not been measured in a laboratory.",
}
