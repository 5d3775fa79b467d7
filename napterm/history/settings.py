"""A profile's settings: what each means, and which values it takes."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from napterm.errors import UsageError
from napterm.model.durations import read_minutes
from napterm.model.naps import LONGEST_NAP_MIN
from napterm.model.sleeper import DETECTORS, WAKE_RULES, Profile
from napterm.wording import did_you_mean, plain

LONGEST_NAME = 40
FAINTEST_DB = -70.0  # under this, 16 bits no longer make a clean tone
_AUTO_ON_OFF = {"auto": None, "on": True, "off": False}


@dataclass(frozen=True)
class Setting:
    """`key` is the field of `Profile`. One with neither `span` nor `choices` is on or off.

    `words` stand for values, both in what is typed and in what is shown.
    """

    key: str
    flag: str
    label: str
    meaning: str
    span: tuple[float, float] | None = None
    unit: str = ""
    choices: tuple[str, ...] = ()
    words: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_switch(self) -> bool:
        return not (self.span or self.choices)

    @property
    def is_optional(self) -> bool:
        return getattr(Profile(), self.key) is None

    @property
    def allowed(self) -> str:
        if not self.span:
            return f"one of {', '.join(self.choices)}"
        number = "a whole number" if self.key == "age" else "a number"
        unset = ", or auto" if "auto" in self.words else ", or none" * self.is_optional
        return f"{number} from {self.span[0]:g} to {self.span[1]:g}{unset}"

    def shown(self, profile: Profile) -> str:
        value = getattr(profile, self.key)
        if self.is_switch:
            return "on" if value else "off"
        if word := next((word for word, meant in self.words.items() if meant == value), None):
            return word
        if value is None:
            return "not set"
        unit = self.unit.removesuffix("s") if value in (1, -1) else self.unit
        return f"{value:g} {unit}".strip() if self.span else plain(value)

    def parse(self, text: str) -> Any:
        word = text.strip().lower()
        if word in self.choices or word in self.words:
            return self.words.get(word, word)
        if self.is_optional and word in ("", "none"):
            return None
        try:
            if self.unit == "min":
                number = read_minutes(word)
            else:
                number = float(word.removesuffix(self.unit.lower()).replace(",", "."))
        except ValueError:
            number = float("nan")
        if self.span and self.span[0] <= number <= self.span[1]:
            if self.key != "age":
                return number
            if number.is_integer():
                return int(number)
        name = f'"{self.label}"' if self.label.endswith("?") else self.label
        guess = did_you_mean(word, [*self.choices, *self.words])
        raise UsageError(f"{name} must be {self.allowed}, not {text!r:.40}.{guess}")

    def applied(self, profile: Profile, value: Any) -> Profile:
        return replace(profile, **{self.key: value})


NAP = Setting(
    "nap_min", "nap", "Nap length", "Minutes of sleep before the alarm.",
    (0.1, LONGEST_NAP_MIN), "min",
)  # fmt: skip
TONE = Setting(
    "tone_db", "tone-db", "Check-in tone",
    "How loud a check-in is, where 0 is the alarm. `napterm tone` finds it.",
    (FAINTEST_DB, 0), "dB",
)  # fmt: skip
SETTINGS = (
    NAP,
    Setting(
        "limit_min", "limit", "Limit",
        "Rings this long after the start at the latest, unless you choose a nap too long for it.",
        (0.1, LONGEST_NAP_MIN), "min", words={"auto": None},
    ),
    Setting(
        "smart_wake", "smart-wake", "Smart wake",
        "Rings early when deep sleep is near. Auto: for naps up to 45 minutes.",
        choices=tuple(_AUTO_ON_OFF), words=_AUTO_ON_OFF,
    ),
    Setting(
        "wake_window_min", "wake-window", "Wake window",
        "Rings up to this much early, in light sleep. Auto: 20 for naps over 45 minutes.",
        (0, LONGEST_NAP_MIN), "min", words={"auto": None, "off": 0.0},
    ),
    Setting("tap_mode", "tap", "Tap mode", "The nap counts from when you stop tapping."),
    Setting(
        "detector", "detector", "Sleep finder",
        "What decides that you are asleep. Fusion uses every sensor.", choices=DETECTORS,
    ),
    Setting(
        "sensitivity", "sensitivity", "Sensitivity",
        "Higher detects sleep sooner, and is more often too early.", (-5, 5),
    ),
    Setting(
        "wake_rule", "wake-rule", "Wake rule",
        "How smart wake tells that deep sleep is near.", choices=WAKE_RULES,
    ),
    Setting(
        "check_ins", "check-ins", "Check-ins",
        "A faint tone asks if you are awake. Auto: with a button and no EEG.",
        choices=tuple(_AUTO_ON_OFF), words=_AUTO_ON_OFF,
    ),
    TONE,
    Setting(
        "hold", "hold", "Hold the button",
        "In place of tones: the nap counts from when you let the button go.",
    ),
    Setting(
        "are_you_up_min", "are-you-up", "Are you up?",
        "Asks this long after a dismissal, and rings again with no answer. 0 is off.",
        (0, 60), "min", words={"off": 0.0},
    ),
    Setting(
        "age", "age", "Age", "Classic: picks the age group. Unset, you count as an adult.",
        (10, 120),
    ),
    Setting(
        "resting_bpm", "resting-bpm", "Resting heart rate",
        "Classic: your pulse lying awake. Unset, it is taken from your naps and imports.",
        (25, 140), "bpm",
    ),
    Setting(
        "athlete", "athlete", "Athlete",
        "Classic: with a resting rate under 45 bpm, waits for a fixed drop.",
    ),
    Setting(
        "athlete_drop_bpm", "athlete-drop", "Athlete's drop",
        "Classic: the drop that athlete mode waits for.", (3, 8), "bpm",
    ),
    Setting(
        "fragmented", "fragmented", "Fragmented sleep",
        "Fusion and classic: take fainter signs for sleep, and announce it sooner.",
    ),
    Setting("strict", "strict", "Strict", "Fusion and classic: wait until sleep is surer."),
    Setting(
        "still_offset", "still-offset", "Still share offset",
        "Classic: added to the share of time you must lie still.", (-15, 15), "points",
    ),
    Setting(
        "learning_step", "learning-step", "Learning step",
        "Classic: how far one rating moves the threshold.", (0.5, 2), "points",
    ),
    Setting(
        "stillness_gate", "stillness-gate", "Stillness gate",
        "Stillness: smaller movements count as noise. Raise it for a noisy sensor.", (100, 500_000),
    ),
)  # fmt: skip


def parse_name(text: str) -> str:
    name = unicodedata.normalize("NFC", text.strip())
    if not 0 < len(name) <= LONGEST_NAME:
        raise UsageError(f"A profile's name needs 1 to {LONGEST_NAME} characters.")
    if plain(name) != name:
        raise UsageError(f"{name!r} holds characters that cannot be shown. Choose another name.")
    return name


def check_profile(profile: Profile) -> None:
    parse_name(profile.name)
    for setting in SETTINGS:
        value = getattr(profile, setting.key)
        if not (setting.is_switch or value in setting.words.values()):
            setting.parse(str(value))
