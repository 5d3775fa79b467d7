"""Small questions. All of their text is shown as it stands, never as markup."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from napterm.errors import NaptermError
from napterm.tui.keys import bindings_for
from napterm.tui.widgets.footer import KeyFooter
from napterm.wording import plain

T = TypeVar("T")

_LONGEST_ANSWER = 1000  # a note


def _heading(question: str, detail: str) -> ComposeResult:
    yield Static(plain(question), markup=False, classes="question")
    if detail:
        yield Static(plain(detail), markup=False, classes="muted")


class Confirm(ModalScreen[None]):
    """Only `y` agrees, and then `agreed` is called."""

    BINDINGS = bindings_for("confirm")

    def __init__(self, question: str, detail: str, agreed: Callable[[], object]) -> None:
        super().__init__()
        self._question, self._detail, self._agreed = question, detail, agreed

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield from _heading(self._question, self._detail)
            yield Static("[b $primary]y[/] yes    [b $primary]n[/] no", classes="answers")
        yield KeyFooter()

    def action_agree(self) -> None:
        if self.is_active:
            self.dismiss()
            self._agreed()


class Ask(ModalScreen[T], Generic[T]):
    """Gives what `parse` makes of a typed line, or None. A `NaptermError` from it asks again."""

    BINDINGS = bindings_for("question")

    def __init__(
        self, question: str, detail: str, parse: Callable[[str], T], value: str = ""
    ) -> None:
        super().__init__()
        self._question, self._detail, self._parse, self._value = question, detail, parse, value

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield from _heading(self._question, self._detail)
            field = Input(self._value, max_length=_LONGEST_ANSWER, compact=True)
            field.cursor_blink = False
            yield field
            yield Static(markup=False, classes="error")
        yield KeyFooter()

    def on_input_submitted(self) -> None:
        self.action_accept()

    def action_accept(self) -> None:
        try:
            self.dismiss(self._parse(self.query_one(Input).value.strip()))
        except NaptermError as error:
            self.query_one(".error", Static).update(plain(str(error)))


class Pick(ModalScreen[int]):
    """Gives the index of the chosen answer, or None."""

    BINDINGS = bindings_for("question")

    def __init__(self, question: str, detail: str, answers: Sequence[str]) -> None:
        super().__init__()
        self._question, self._detail, self._answers = question, detail, answers

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield from _heading(self._question, self._detail)
            yield OptionList(*(Content(plain(answer)) for answer in self._answers), compact=True)
        yield KeyFooter()

    def on_option_list_option_selected(self) -> None:
        self.action_accept()

    def action_accept(self) -> None:
        self.dismiss(self.query_one(OptionList).highlighted)
