"""The questions for a new user."""

from napterm.history.settings import SETTINGS
from napterm.tui.drawing.lines import Line, indented, middle, wrapped

AGE, RESTING = (setting for setting in SETTINGS if setting.key in ("age", "resting_bpm"))
QUESTIONS = (
    (AGE, "How old are you?", "years", "Skip, and you count as an adult."),
    (RESTING, "Your resting heart rate?", "bpm", "Skip, and it is learned from your naps."),
)
_WELCOME = "napterm counts your nap from the moment you fall asleep."
_WIDEST = 58
MOST_DIGITS = 3


def question_page(asked: int, digits: str, problem: str, width: int, height: int) -> list[Line]:
    _, question, unit, why = QUESTIONS[asked]
    room = min(width - 1, _WIDEST)
    lines: list[Line] = [
        *wrapped(_WELCOME, "bold primary", room),
        [],
        [(f"Question {asked + 1} of {len(QUESTIONS)}", "muted")],
        [(question, "bold foreground")],
        [(f" {digits:_<{MOST_DIGITS}} ", "bold reverse primary"), (f" {unit}", "muted")],
        [(problem, "error")],
        *wrapped(f"{why} To change it later, press p on the main screen.", "muted", room),
    ]
    return middle(indented(lines, (width + 1 - room) // 2), height)
