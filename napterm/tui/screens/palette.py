"""The command palette: the keys of the screen beneath, and the themes, found by typing."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from textual import on
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen, Screen
from textual.widgets import Input, OptionList

from napterm.tui.keys import bindings_for, label
from napterm.tui.screens.dialogs import text_field
from napterm.tui.widgets.footer import KeyFooter, screen_keys

# The key, the words shown, other words that find it, and what to do.
_Command = tuple[str, str, str, Callable[[], object]]


class PaletteScreen(ModalScreen[None]):
    BINDINGS = bindings_for("palette")

    def __init__(self, about: Screen[Any], more: Mapping[str, Callable[[], None]]) -> None:
        super().__init__()
        app = self.app
        self._commands: list[_Command] = [
            (label(key), key.tooltip, key.description, partial(app.run_action, key.action, about))
            for key, applies in screen_keys(about)
            if applies and key.action != "app.command_palette"
        ]
        self._commands += (("", words, "", run) for words, run in more.items())
        self._found: list[_Command] = []

    def compose(self) -> ComposeResult:
        results = OptionList(compact=True)
        results.can_focus = False
        with Vertical(classes="dialog list") as box:
            box.border_title = "Commands"
            yield text_field(placeholder="Type to search")
            yield results
        yield KeyFooter()

    def on_mount(self) -> None:
        self._search("")

    def on_input_changed(self, event: Input.Changed) -> None:
        self._search(event.value)

    def action_move(self, by: int) -> None:
        results = self.query_one(OptionList)
        if results.highlighted is not None:
            results.highlighted = (results.highlighted + by) % len(self._found)

    @on(Input.Submitted)
    def action_run(self) -> None:
        if (index := self.query_one(OptionList).highlighted) is not None and self.is_active:
            self.dismiss()
            self.app.call_later(self._found[index][3])

    def _search(self, text: str) -> None:
        words = text.lower().split()
        self._found = [
            command
            for command in self._commands
            if all(word in f"{command[1]} {command[2]}".lower() for word in words)
        ]
        results = self.query_one(OptionList)
        results.set_options(Content(f"{key:>5}  {shown}") for key, shown, _, _ in self._found)
        results.highlighted = 0 if self._found else None
