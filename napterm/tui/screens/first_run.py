"""Two questions for a new user. They are asked once, and either can be skipped."""

from textual.events import Key

from napterm.errors import UsageError
from napterm.history.first_run import end_first_run
from napterm.history.settings import AGE, RESTING
from napterm.tui.drawing.lines import Line, gap, middle, wrapped
from napterm.tui.keys import bindings_for
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page

_QUESTIONS = (
    (AGE, "How old are you?", "years", "Skip, and you count as an adult."),
    (RESTING, "Your resting heart rate?", "bpm", "Skip, and it is learned from your naps."),
)
_WELCOME = "napterm counts your nap from the moment you fall asleep."
_WIDEST = 58
_MOST_DIGITS = 3


class FirstRunScreen(StoredScreen):
    """The answers are digits, not a text field, so that the letter keys work as elsewhere."""

    BINDINGS = bindings_for("first_run")

    def __init__(self) -> None:
        super().__init__("Welcome", Page(self._write))
        self._asked = 0
        self._digits = self._problem = ""

    def on_mount(self) -> None:
        self.change(end_first_run, lambda _: None)

    def outlived(self) -> bool:
        return not self.view.idle

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return {"accept": bool(self._digits), "skip": not self._digits}.get(action, True)

    def on_key(self, event: Key) -> None:
        if event.key == "backspace":
            self._digits = self._digits[:-1]
        elif event.key in tuple("0123456789"):
            self._digits = (self._digits + event.key)[:_MOST_DIGITS]
        else:
            return
        self.redraw()

    def action_accept(self) -> None:
        setting = _QUESTIONS[self._asked][0]
        try:
            value = setting.parse(self._digits)
        except UsageError:
            assert setting.span
            self._digits = ""
            self._problem = "Give a number from {:g} to {:g}.".format(*setting.span)
            self.redraw()
            return
        self.change(
            lambda store: store.update_profile(None, setting.applied(store.profile(), value)),
            lambda _: None,
        )
        self.action_skip()

    def action_skip(self) -> None:
        if self._asked + 1 == len(_QUESTIONS):
            self.dismiss()
        else:
            self._asked, self._digits, self._problem = self._asked + 1, "", ""
            self.redraw()

    def _write(self, width: int) -> list[Line]:
        _, question, unit, why = _QUESTIONS[self._asked]
        room = min(width - 1, _WIDEST)
        lines: list[Line] = [
            *wrapped(_WELCOME, "bold primary", room),
            [],
            [(f"Question {self._asked + 1} of {len(_QUESTIONS)}", "muted")],
            [(question, "bold foreground")],
            [(f" {self._digits:_<{_MOST_DIGITS}} ", "bold reverse primary"), (f" {unit}", "muted")],
            [(self._problem, "error")],
            *wrapped(f"{why} To change it later, press p on the main screen.", "muted", room),
        ]
        indent = gap((width + 1 - room) // 2)
        return middle([[indent, *line] for line in lines], self.size.height - 4)
