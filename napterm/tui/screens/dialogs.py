"""Small questions. All of their text is shown as it stands, never as markup."""

from collections.abc import Callable, Mapping

from textual import on
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from napterm.errors import NaptermError
from napterm.tui.keys import bindings_for
from napterm.tui.widgets.footer import KeyFooter
from napterm.wording import plain

_LONGEST_ANSWER = 1000  # a note


def text_field(value: str = "", placeholder: str = "") -> Input:
    field = Input(value, placeholder, max_length=_LONGEST_ANSWER, compact=True)
    field.cursor_blink = False
    return field


class _Dialog(ModalScreen[None]):
    def __init__(self, question: str, detail: str, *answers: Widget) -> None:
        super().__init__()
        self._question, self._detail, self._answers = question, detail, answers

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._question), markup=False, classes="question")
            if self._detail:
                yield Static(plain(self._detail), markup=False, classes="muted")
            yield from self._answers
        yield KeyFooter()


class Confirm(_Dialog):
    """Only `y` agrees, and then `agreed` is called. The app closes it once it is `outlived`."""

    BINDINGS = bindings_for("confirm")

    def __init__(
        self,
        question: str,
        detail: str,
        agreed: Callable[[], object],
        outlived: Callable[[], bool] = lambda: False,
    ) -> None:
        keys = Static("[b $primary]y[/] yes    [b $primary]n[/] no", classes="answers")
        super().__init__(question, detail, keys)
        self._agreed, self.outlived = agreed, outlived

    def action_agree(self) -> None:
        if self.is_active:
            self.dismiss()
            if not self.outlived():
                self._agreed()


class Ask(_Dialog):
    """Calls `accept` with a typed line. A `NaptermError` from it asks again."""

    BINDINGS = bindings_for("question")

    def __init__(
        self, question: str, detail: str, accept: Callable[[str], None], value: str = ""
    ) -> None:
        super().__init__(question, detail, text_field(value), Static(markup=False, classes="error"))
        self._accept = accept

    @on(Input.Submitted)
    def action_accept(self) -> None:
        try:
            if self.is_active:
                self._accept(self.query_one(Input).value.strip())
                self.dismiss()
        except NaptermError as error:
            self.query_one(".error", Static).update(plain(str(error)))


class Pick(_Dialog):
    """Each answer comes with what to do if it is chosen."""

    BINDINGS = bindings_for("question")

    def __init__(
        self, question: str, detail: str, answers: Mapping[str, Callable[[], None]]
    ) -> None:
        options = OptionList(*(Content(plain(answer)) for answer in answers), compact=True)
        super().__init__(question, detail, options)
        self._deeds = list(answers.values())

    @on(OptionList.OptionSelected)
    def action_accept(self) -> None:
        if self.is_active:
            self._deeds[self.query_one(OptionList).highlighted or 0]()
            self.dismiss()
