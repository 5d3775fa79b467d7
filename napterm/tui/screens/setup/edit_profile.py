"""One profile's name and settings. Each change is stored at once."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from napterm.history.settings import SETTINGS, Setting, parse_name
from napterm.model.sleeper import Profile
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line, indented, wrapped
from napterm.tui.drawing.setup.profile import setting_rows
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.scrolling import Rows

_NAME_MEANS = "A profile that is renamed keeps its naps."
_WIDEST = 64


class EditProfileScreen(StoredScreen):
    BINDINGS = bindings_for("edit_profile")
    heading = "Edit profile"
    DEFAULT_CSS = f"""
    EditProfileScreen Rows {{ height: 4fr; max-height: {len(SETTINGS) + 2}; max-width: {_WIDEST}; }}
    """

    def __init__(self, dashboard: Dashboard, profile: Profile) -> None:
        self._rows = Rows(lambda _, indexes: setting_rows(self.profile, indexes))
        super().__init__(dashboard, self._rows, Canvas(self._explain))
        self.profile = profile

    def on_mount(self) -> None:
        self._rows.fill(1 + len(SETTINGS), 1)

    def action_change(self) -> None:
        if not (setting := self._marked()):
            self.app.push_screen(Ask("Name", _NAME_MEANS, self._rename, self.profile.name))
        elif setting.span:
            value = getattr(self.profile, setting.key)
            detail = f"{setting.meaning} Give {setting.allowed}."
            text = "" if value is None else f"{value:g}"
            self.app.push_screen(Ask(setting.label, detail, partial(self._set, setting), text))
        else:
            self._store(lambda profile: setting.applied(profile, _next(setting, profile)))

    def action_default(self) -> None:
        if setting := self._marked():
            self._store(partial(setting.applied, value=getattr(Profile(), setting.key)))

    def _rename(self, text: str) -> None:
        self._store(partial(replace, name=parse_name(text)))

    def _set(self, setting: Setting, text: str) -> None:
        self._store(partial(setting.applied, value=setting.parse(text)))

    def _store(self, edit: Callable[[Profile], Profile]) -> None:
        def stored(profile: Profile) -> None:
            self.profile = profile

        self.change(lambda archive: archive.edit_profile(self.profile.name, edit), stored)

    def _marked(self) -> Setting | None:
        """None for the name."""
        return (None, *SETTINGS)[self._rows.marked]

    def _explain(self, width: int, height: int) -> list[Line]:
        meaning = setting.meaning if (setting := self._marked()) else _NAME_MEANS
        lines = indented(wrapped(meaning, "muted", min(width, _WIDEST) - 2))
        return [[], *lines] if len(lines) < height else lines


def _next(setting: Setting, profile: Profile) -> Any:
    values: list[Any] = list(setting.words.values() or setting.choices) or [False, True]
    value = getattr(profile, setting.key)
    return values[(values.index(value) + 1) % len(values)] if value in values else values[0]
