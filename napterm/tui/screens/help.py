"""The keys of the screen beneath, after any warnings, for which it may have had no room."""

import textwrap
from typing import Any

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen, Screen
from textual.widgets import Static

from napterm.tui.keys import bindings_for, label
from napterm.tui.widgets.footer import KeyFooter, screen_keys
from napterm.wording import plain

_WIDEST = 44  # as in styles.tcss
_KEY_COLUMN, _EDGES = 8, 4  # the borders, the scroll bar and a margin


class HelpScreen(ModalScreen[None]):
    BINDINGS = bindings_for("help")

    def __init__(self, about: Screen[Any], warnings: list[str]) -> None:
        super().__init__()
        self._keys = screen_keys(about)
        self._warnings = warnings

    def compose(self) -> ComposeResult:
        room = max(8, min(_WIDEST, self.app.size.width) - _KEY_COLUMN - _EDGES)

        def hung(words: str) -> str:
            return f"\n{' ' * _KEY_COLUMN}".join(textwrap.wrap(words, room))

        rows = [
            Content.assemble((f"{label(key):>6}  ", "bold $primary"), hung(key.tooltip))
            for key, applies in self._keys
            if applies
        ]
        if others := [key for key, applies in self._keys if not applies]:
            rows += [Content(), Content.styled(" At other times", "bold")]
            rows += (
                Content.styled(f"{label(key):>6}  {hung(key.tooltip)}", "$muted") for key in others
            )
        with VerticalScroll(classes="dialog list") as box:
            box.border_title = "Warnings and keys" if self._warnings else "Keys"
            for warning in self._warnings:
                yield Static(plain(warning), markup=False, classes="warning")
            yield Static(Content("\n").join(rows))
        yield KeyFooter()
