"""The main screen: is it working, does it think I am asleep, and when will it ring?"""

import asyncio
import time
from dataclasses import replace

from textual.app import ComposeResult
from textual.events import Key
from textual.screen import Screen

from napterm.control.requests import Awake, Request, Stop, Up
from napterm.errors import NaptermError
from napterm.model.naps import LONGEST_NAP_MIN, NAP_PRESETS_MIN, Choices, NapRecord
from napterm.model.sleeper import USUAL_LATENCY_S, Profile
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.nap.home import home_pieces
from napterm.tui.drawing.nap.layout import assembled
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas

_PROFILE_EVERY_S = 5.0
_LEARNED_EVERY_S = 60.0
LEFT_OVER_S = 0.7
NEXT_DIGIT_S = 1.0
_BEFORE_A_NAP = ("length", "lengthen", "explain_digits", "options", "profiles")


class MainScreen(LiveScreen):
    BINDINGS = bindings_for("main")

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard)
        self._heard = self._read_once = self._covered = False
        self._uncovered_s = self._learned_s = self._digit_s = float("-inf")
        self._digits = ""

    def body(self) -> ComposeResult:
        yield Canvas(lambda width, height: assembled(home_pieces(self.view, width, height), height))

    def on_mount(self) -> None:
        self.set_interval(_PROFILE_EVERY_S, self._read_profile)  # `napterm profile` may change it

    def on_screen_suspend(self) -> None:
        self._covered = True

    def on_screen_resume(self) -> None:
        if self._covered:
            self._uncovered_s, self._learned_s = time.monotonic(), float("-inf")
            self._read_profile()

    def on_key(self, event: Key) -> None:
        view, now_s = self.view, time.monotonic()
        typing = now_s - self._digit_s < NEXT_DIGIT_S and len(self._digits) < 3
        digits, self._digits = self._digits * typing + event.key, ""
        if view.idle and digits.isascii() and digits.isdecimal():
            self._digits, self._digit_s = digits, now_s
            event.stop()  # a first digit's binding could run after the second digit
            length = int(digits) * (10 if len(digits) == 1 else 1)
            if length in NAP_PRESETS_MIN or (length and len(digits) > 1):
                self.app.clear_notifications()
                self.action_length(length)
            else:
                self.action_explain_digits()
        elif event.key == "enter" and view.idle and now_s - self._uncovered_s < LEFT_OVER_S:
            event.stop()  # it closes other screens, and one too many must not start a nap
        elif event.key == "a" and view.watching and not view.detecting:
            self._say(f"With no sensor it rings at {view.latest_ring()}, asleep or not.")

    def _say(self, words: str) -> None:
        self.app.clear_notifications()
        self.app.notify(words)

    def _open(self, screen: Screen[None]) -> None:
        """What was said here would cover the next screen's text."""
        self.app.clear_notifications()
        self.app.push_screen(screen)

    def show(self) -> None:
        super().show()
        if self.view.heard and not self._heard:
            self._heard = True
            self._read_profile()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in _BEFORE_A_NAP:
            return self.view.idle
        if action == "awake":
            return self.view.watching and self.view.detecting
        if action == "details":
            return not self.view.idle or self.view.sensing
        if action == "up":
            return not self.view.idle
        return action != "cancel" or self.view.watching

    def action_length(self, minutes: float) -> None:
        self.dashboard.change_view(choices=replace(self.view.choices, nap_min=float(minutes)))

    def action_explain_digits(self) -> None:
        self._say("Type the minutes as two quick digits, such as 45 or 05.")

    def action_lengthen(self, minutes: int) -> None:
        self.action_length(min(LONGEST_NAP_MIN, max(1, round(self.view.plan.nap_s / 60) + minutes)))

    def action_awake(self) -> None:
        self.dashboard.send(Awake(), announce=True)

    def action_up(self) -> None:
        self._ask_to_end("Are you up?", "The sleep so far is kept. The alarm will not ring.", Up())

    def action_cancel(self) -> None:
        self._ask_to_end("Cancel this nap?", "The alarm will not ring.", Stop())

    def _ask_to_end(self, question: str, detail: str, request: Request) -> None:
        """One stray key must not take the alarm away. The question is about this nap as it is."""
        from napterm.tui.screens.dialogs import Confirm

        def stage() -> tuple[str | None, bool]:
            return (self.view.nap.uid if self.view.nap else None), self.view.watching

        def end() -> None:
            self.dashboard.send(request, announce=isinstance(request, Stop))

        asked = stage()
        self._open(Confirm(question, detail, end, lambda: stage() != asked))

    def action_options(self) -> None:
        from napterm.tui.screens.nap.options import OptionsScreen

        self._open(OptionsScreen(self.dashboard))

    def action_details(self) -> None:
        from napterm.tui.screens.nap.details import DetailsScreen

        self._open(DetailsScreen(self.dashboard))

    def action_devices(self) -> None:
        from napterm.tui.screens.setup.devices import DevicesScreen

        self._open(DevicesScreen(self.dashboard))

    def action_history(self) -> None:
        from napterm.tui.screens.history.naps import HistoryScreen

        self._open(HistoryScreen(self.dashboard))

    def action_profiles(self) -> None:
        from napterm.tui.screens.setup.profiles import ProfilesScreen

        self._open(ProfilesScreen(self.dashboard))

    def _read_profile(self) -> None:
        if self.view.heard and self.view.idle:
            self.run_worker(self._take_up_stored(), group="profile")

    async def _take_up_stored(self) -> None:
        profile, last = await asyncio.to_thread(_read_stored)
        self.dashboard.change_view(last_nap=last[0] if last else None)
        if profile and profile != self.view.profile:
            # What was chosen before the first reading stands. Later, a changed profile wins.
            choices = Choices() if self._read_once else self.view.choices
            self.dashboard.change_view(profile=profile, choices=choices)
            self._learned_s = float("-inf")
        self._read_once = True
        if time.monotonic() - self._learned_s > _LEARNED_EVERY_S:  # this reads every nap
            self._learned_s = time.monotonic()
            latency_s = await asyncio.to_thread(_read_latency, self.dashboard.clock())
            self.dashboard.change_view(latency_s=latency_s)


def _read_latency(now_at: float) -> float:
    from napterm.history.archive import with_archive

    try:
        return with_archive(lambda archive: archive.usual_latency_s(now_at))[0]
    except (NaptermError, OSError, ArithmeticError, LookupError, TypeError, ValueError):
        return USUAL_LATENCY_S  # as the engine does, when the store or learning fails


def _read_stored() -> tuple[Profile | None, list[NapRecord]]:
    """The current profile and the last nap. It may wait for a lock."""
    from napterm.history.archive import with_archive

    try:
        return with_archive(lambda a: (a.profile(), a.naps(last=1)))[0]
    except (NaptermError, OSError):
        return None, []  # the engine's warnings say what is wrong with it
