"""Two questions for a new user. They are asked once, and either can be skipped."""

from textual.events import Key

from napterm.errors import UsageError
from napterm.history.archive import Archive
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.setup.first_run import MOST_DIGITS, QUESTIONS, question_page
from napterm.tui.keys import bindings_for
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page


class FirstRunScreen(StoredScreen):
    """The answers are digits, not a text field, so that the letter keys work as elsewhere."""

    BINDINGS = bindings_for("first_run")
    heading = "Welcome"

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard, Page(self._write))
        self._asked = 0
        self._digits = self._problem = ""

    def on_mount(self) -> None:
        self.change(Archive.end_first_run)

    def outlived(self) -> bool:
        return not self.view.idle

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return {"accept": bool(self._digits), "skip": not self._digits}.get(action, True)

    def on_key(self, event: Key) -> None:
        if event.key == "backspace":
            self._digits = self._digits[:-1]
        elif event.key in tuple("0123456789"):
            self._digits = (self._digits + event.key)[:MOST_DIGITS]
        else:
            return
        self.redraw()

    def action_accept(self) -> None:
        setting = QUESTIONS[self._asked][0]
        try:
            value = setting.parse(self._digits)
        except UsageError:
            assert setting.span
            self._digits = ""
            self._problem = "Give a number from {:g} to {:g}.".format(*setting.span)
            self.redraw()
            return
        self.change(lambda archive: archive.edit_profile(None, lambda p: setting.applied(p, value)))
        self.action_skip()

    def action_skip(self) -> None:
        if self._asked + 1 == len(QUESTIONS):
            self.dismiss()
        else:
            self._asked, self._digits, self._problem = self._asked + 1, "", ""
            self.redraw()

    def _write(self, width: int) -> list[Line]:
        return question_page(self._asked, self._digits, self._problem, width, self.size.height - 4)
