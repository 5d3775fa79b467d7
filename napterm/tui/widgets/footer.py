"""The line of keys at the foot of every screen."""

from typing import Any

from textual.binding import Binding
from textual.screen import Screen

from napterm.tui.drawing.lines import Line, gap, joined, width_of
from napterm.tui.keys import label
from napterm.tui.widgets.canvas import Canvas

# These keep their place when the line is too short for all, the first before the second.
_KEPT = ("app.help", "app.quit")
_ROOM_FOR_BOTH = 60


def screen_keys(screen: Screen[Any]) -> list[tuple[Binding, bool]]:
    """A screen's bindings, each with whether it applies at the moment."""
    bindings = [binding for binding in type(screen).BINDINGS if isinstance(binding, Binding)]
    return [(binding, _applies(screen, binding.action)) for binding in bindings]


def _applies(screen: Screen[Any], action: str) -> bool:
    name = action.partition("(")[0]
    owner = screen.app if name.startswith("app.") else screen
    return bool(owner.check_action(name.removeprefix("app."), ()))


class KeyFooter(Canvas):
    """It follows its screen's `refresh_bindings`."""

    DEFAULT_CSS = "KeyFooter { dock: bottom; height: 1; background: $surface; }"

    def __init__(self) -> None:
        super().__init__(self._keys)

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.repaint())

    def _keys(self, width: int, height: int) -> list[Line]:
        shown = [
            binding for binding, applies in screen_keys(self.screen) if applies and binding.show
        ]
        kept = _KEPT if width >= _ROOM_FOR_BOTH else _KEPT[:1]
        while width_of(line := _line(shown)) > width:
            spare = [binding for binding in shown if binding.action not in kept]
            if not spare:
                break
            shown.remove(spare[-1])
        return [line]


def _line(bindings: list[Binding]) -> Line:
    keys = ([(label(b), "bold primary"), (f" {b.description}", "muted")] for b in bindings)
    return [gap(1), *joined(keys, gap(2))]
