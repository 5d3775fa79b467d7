"""The dashboard: a client of the engine. Closing it never touches a nap."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.color import Color
from textual.filter import LineFilter
from textual.screen import Screen

from napterm.control.async_client import Client
from napterm.control.deadline import minutes_until
from napterm.control.requests import Start, Stop, Tap
from napterm.model.naps import Phase
from napterm.model.status import Update
from napterm.tui import themes
from napterm.tui.crash import report_crash
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.nap.outcome import parting_words
from napterm.tui.link import EngineClient, Link
from napterm.tui.screens.live import LiveScreen
from napterm.tui.screens.main import MainScreen
from napterm.tui.screens.nap.alarm import AlarmScreen
from napterm.tui.screens.nap.night import NightScreen
from napterm.tui.terminal import filters
from napterm.tui.terminal.abilities import require_terminal, wants_ascii
from napterm.tui.terminal.driver import BedsideDriver
from napterm.tui.terminal.keyboard import Typed
from napterm.tui.view import View
from napterm.tui.widgets.canvas import has_shades
from napterm.wording import plain

NIGHT_AFTER_S = 45.0
SNOOZE_REFLEX_S = 3.0
_TICK_S = 1.0


class NapApp(App[None], inherit_bindings=False):
    """Feeds the `View`, and keeps the screen that the nap's phase calls for on top."""

    TITLE = "napterm"
    CSS_PATH = Path(__file__).with_name("styles.tcss")
    ENABLE_COMMAND_PALETTE = False  # ours is made from the key list, and fits a phone
    ALLOW_SELECT = False
    NOTIFICATION_TIMEOUT = 4
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c,ctrl+q", "quit", priority=True)]

    def __init__(self, client: EngineClient, clock: Callable[[], float] = time.time) -> None:
        self._plain_filters: list[LineFilter] = []
        super().__init__(driver_class=BedsideDriver)
        self.animation_level = "none"
        self.themes, warnings = themes.load_themes()
        view = View(
            clock(), warnings=tuple(warnings), shades=has_shades(self) and not wants_ascii()
        )
        self.dashboard = Dashboard(client, clock, view, self, self._show_view)
        self._link = Link(client, self._take_update, self._take_loss)
        self._live: bool | None = None
        self._prompted_uid: str | None = None
        self._key_at_s = time.monotonic()
        self._rang_until_s = float("-inf")
        for theme in self.themes.values():
            self.register_theme(theme)
        chosen = themes.remembered_theme()
        self._use_theme(chosen if chosen in self.themes else themes.DEFAULT_THEME)
        self.stylesheet.set_variables(self.get_css_variables())

    @property
    def view(self) -> View:
        return self.dashboard.view

    def get_default_screen(self) -> MainScreen:
        return MainScreen(self.dashboard)

    def get_line_filters(self) -> list[LineFilter]:
        return self._plain_filters

    def on_mount(self) -> None:
        self._watch_engine(live=True)
        self.set_interval(_TICK_S, self._tick)

    def _change_view(self, **changes: Any) -> None:
        view, at = self.view, self.dashboard.clock()
        if view.wake_by and at >= view.at + minutes_until(view.wake_by, view.at) * 60:
            changes["wake_by"] = None  # or it would come to mean tomorrow
            self.notify(f"It is past {view.wake_by}, so the next nap has no wake-by time.")
        self.dashboard.change_view(at=at, **changes)

    def _show_view(self) -> None:
        # Only the top screen: a change beneath it would make Textual send the whole terminal.
        for screen in self.screen_stack[-1:]:
            if isinstance(screen, LiveScreen) and screen.is_mounted:
                screen.show()

    def notify(self, message: str, **options: Any) -> None:
        """Messages hold users' text, so they are never markup."""
        options["markup"] = False
        super().notify(plain(message), **options)

    def choose_theme(self, name: str) -> None:
        self._use_theme(name)
        themes.remember_theme(name)

    def action_next_theme(self) -> None:
        names = list(self.themes)
        self.choose_theme(names[(names.index(self.theme) + 1) % len(names)])
        self.clear_notifications()
        self.notify(f"Theme: {self.theme}", timeout=1.5)

    def action_help(self) -> None:
        from napterm.tui.screens.help import HelpScreen

        self.clear_notifications()
        self.push_screen(HelpScreen(self.screen, [text for text, _ in self.view.notices]))

    def action_command_palette(self) -> None:
        from napterm.tui.screens.palette import PaletteScreen

        more = {f"Theme: {plain(name)}": partial(self.choose_theme, name) for name in self.themes}
        self.clear_notifications()
        self.push_screen(PaletteScreen(self.screen, more))

    def action_start(self) -> None:
        if time.monotonic() - self._rang_until_s < SNOOZE_REFLEX_S:  # it was meant as a snooze
            self._rang_until_s = float("-inf")
            self.notify("The alarm is off, not snoozed. Press s again for a new nap.", timeout=10)
            return
        self.clear_notifications()
        self._change_view()
        self.dashboard.send(Start(self.view.choices_at(self.view.at)))
        self.dashboard.change_view(wake_by=None)
        self.call_later(self._show_only, None)

    def action_stop(self) -> None:
        self.clear_notifications()
        if time.monotonic() - self.dashboard.snoozed_s < SNOOZE_REFLEX_S:  # meant to confirm it
            self.notify("Snoozed. To end the nap, wait a moment, then press Enter.")
        else:
            self.dashboard.send(Stop())

    def action_tap(self) -> None:
        self.dashboard.send(Tap())

    def action_night(self) -> None:
        self.clear_notifications()
        self.push_screen(NightScreen(self.dashboard))

    async def action_quit(self) -> None:
        await self.dashboard.finish()
        self.exit()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "start":
            return self.view.idle
        if action == "stop":
            return self.view.status.phase in (Phase.RINGING, Phase.SNOOZED)
        if action == "night":
            return self.view.watching or self.view.status.phase is Phase.SNOOZED
        return self.view.tapping if action == "tap" else True

    async def on_typed(self, typed: Typed) -> None:
        field = self.focused is not None and self.focused.check_consume_key("a", "a")
        napping = not (self.view.heard and self.view.idle)
        believed = typed.believable(napping=napping, in_text_field=field)
        for event in believed:
            if isinstance(event, events.Key) and not field:
                event = self._uncapitalised(event)
            self.post_message(event.set_sender(self))
        if not believed and isinstance(self.screen, AlarmScreen):
            self.screen.advise("Too fast. Pause, then press one key.")

    def _uncapitalised(self, key: events.Key) -> events.Key:
        """Phones begin with a capital, and Caps Lock cannot be seen in the dark."""
        if len(key.key) == 1 and key.key.isupper() and key.key not in self.screen.active_bindings:
            return events.Key(key.key.lower(), key.key.lower())
        return key

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not (event.key == "space" and self.view.tapping):
            self._key_at_s = time.monotonic()
        await super().on_event(event)

    def _fatal_error(self) -> None:
        """Textual would print every local variable, health data among them."""
        self.bell()
        self._close_messages_no_wait()

    def _use_theme(self, name: str) -> None:
        self.theme = name
        background = Color.parse(self.themes[name].variables["background"])
        self._plain_filters = filters.for_terminal(
            ascii_only=wants_ascii(),
            colour_system=None if self.no_color else self.console.color_system,
            background=background,
        )

    def _watch_engine(self, *, live: bool) -> None:
        if live != self._live:
            self._live = live
            self.run_worker(self._link.follow(live), group="link", exclusive=True)

    def _take_update(self, update: Update) -> None:
        before = self.view
        live = update.live or before.live
        self._change_view(status=update.status, live=live, heard=True, trouble=None)
        if update.status.phase is not before.status.phase:
            self._key_at_s = time.monotonic()
            if before.status.phase is Phase.RINGING:
                self._rang_until_s = self._key_at_s
            self.call_later(self._follow_phase)
        restarted = before.heard and update.status.engine_pid != before.status.engine_pid
        if restarted and not isinstance(self.screen, NightScreen | AlarmScreen):
            self.notify("The engine has restarted.")

    def _take_loss(self, trouble: str) -> None:
        if self.view.status.mode != "live":  # its engine is not one that comes back
            self.exit(return_code=1, message=f"The {self.view.status.mode}'s engine has stopped.")
        self._change_view(trouble=trouble)

    async def _tick(self) -> None:
        if status := self._link.overdue_status():
            trouble = self.view.trouble or "The engine is silent. Waiting for it…"
            self._change_view(status=status, trouble=trouble)
        self.call_later(self._follow_phase)

    async def _follow_phase(self) -> None:
        view, status = self.view, self.view.status
        if status.phase is Phase.RINGING:
            if not isinstance(self.screen, AlarmScreen):
                await self._show_only(AlarmScreen(self.dashboard))
        elif status.phase is Phase.RATING and status.nap and status.nap.uid != self._prompted_uid:
            from napterm.tui.screens.nap.rating import RatingScreen

            self._prompted_uid = status.nap.uid
            await self._show_only(RatingScreen(self.dashboard, status.nap))
        elif any(getattr(screen, "outlived", bool)() for screen in self.screen_stack):
            await self._show_only(None)
        elif self._time_to_dim(view):
            self.action_night()
        self._watch_engine(live=not isinstance(self.screen, NightScreen))

    def _time_to_dim(self, view: View) -> bool:
        left_alone = time.monotonic() - self._key_at_s >= NIGHT_AFTER_S
        dimmed = isinstance(self.screen, NightScreen)
        return left_alone and not dimmed and view.nap is not None and view.status.mode == "live"

    async def _show_only(self, screen: Screen[Any] | None) -> None:
        """Close all but the main screen, so that no old question can act on the new phase."""
        with self.batch_update():
            while len(self.screen_stack) > 1:
                await self.pop_screen()
            if screen:
                self.clear_notifications()
                await self.push_screen(screen)


def run_dashboard() -> int:
    require_terminal()
    app = NapApp(Client())
    app.run()
    with suppress(OSError):  # the terminal may have gone
        if app._exception:
            os.write(2, f"{report_crash(app._exception)}\n".encode(errors="replace"))
        if words := parting_words(app.view):
            os.write(1, f"{words}\n".encode())
    return app.return_code or 0
