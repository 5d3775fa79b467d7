"""How the next nap is timed."""

import asyncio
from dataclasses import replace
from typing import Any

from textual import on
from textual.app import ComposeResult
from textual.containers import Middle, Vertical
from textual.content import Content
from textual.widgets import OptionList

from napterm.control.deadline import minutes_until
from napterm.errors import NaptermError, UsageError
from napterm.model.durations import read_minutes
from napterm.model.naps import Choices, make_plan, with_choices
from napterm.model.sleeper import DETECTORS, Profile
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.nap.options import OPTIONS, always_asks, explanation, option_rows
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas


class OptionsScreen(LiveScreen):
    BINDINGS = bindings_for("options")
    heading = "Options"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (66, "-wide")]  # noqa: RUF012

    def __init__(self, dashboard: Dashboard) -> None:
        super().__init__(dashboard)
        self._list = OptionList(*OPTIONS, compact=True, classes="menu")
        self._rows: list[Content] = []

    def body(self) -> ComposeResult:
        with Middle(), Vertical(id="options") as box:
            box.border_title = "The next nap"
            yield self._list
            yield Canvas(
                lambda width, _: explanation(self.view, self._marked(), width), id="explanation"
            )

    def outlived(self) -> bool:
        return not self.view.idle

    @on(OptionList.OptionHighlighted)
    def show(self) -> None:
        super().show()
        rows = [Content(row) for row in option_rows(self.view)]
        if rows != self._rows:
            self._rows = rows
            for index, row in enumerate(rows):
                self._list.replace_option_prompt_at_index(index, row)

    def on_option_list_option_selected(self) -> None:
        self.action_change()

    def action_keep(self) -> None:
        self.dashboard.carry_out(self._keep(self.view.fitting_choices))

    async def _keep(self, choices: Choices) -> None:
        app, dashboard = self.app, self.dashboard
        if dashboard.view.status.mode != "live":
            app.notify(f"The {dashboard.view.status.mode} keeps nothing.")
            return
        try:
            async with dashboard.store_queue:
                profile = await asyncio.to_thread(_store, choices)
        except (NaptermError, OSError) as error:
            app.notify(str(error), severity="error", timeout=8)
            return
        dashboard.change_view(profile=profile, choices=Choices())
        but = " The wake-by time is for one nap." * bool(dashboard.view.wake_by)
        app.notify(f"Saved for later naps, in the profile {profile.name!r}.{but}")

    def action_change(self, option: str | None = None) -> None:
        option = option or self._marked()
        self._list.highlighted = list(OPTIONS).index(option)
        plan = self.view.plan
        typed = {
            "length": self._set_length,
            "limit": self._set_limit,
            "by": self._set_wake_by,
            "wake_window": self._set_wake_window,
        }
        if option in typed:
            self.app.push_screen(Ask(*OPTIONS[option][1:], typed[option]))
        elif option == "detector":
            after = DETECTORS[(DETECTORS.index(plan.detector) + 1) % len(DETECTORS)]
            self._choose(detector=after, tap_mode=None, check_ins=None, hold=None)
        elif option == "smart_wake":
            self._choose(smart_wake=not plan.smart_wake)
        elif option == "check_ins":
            if self.view.choices.check_ins is False and self.view.profile.check_ins is None:
                self._choose(check_ins=None)
            else:
                self._choose(check_ins=not always_asks(self.view), hold=None, detector=None)
        elif option == "hold":
            self._choose(hold=not plan.hold, check_ins=None, detector=None)
        else:
            self._choose(tap_mode=not plan.tap_mode, detector=None)

    def _choose(self, **changes: Any) -> None:
        self.dashboard.change_view(choices=replace(self.view.fitting_choices, **changes))

    def _set_length(self, text: str) -> None:
        self._set_minutes("nap_min", text)

    def _set_limit(self, text: str) -> None:
        self._set_minutes("limit_min", text)
        self.dashboard.change_view(wake_by=None)

    def _set_wake_window(self, text: str) -> None:
        self._set_minutes("wake_window_min", text)

    def _set_minutes(self, field: str, text: str) -> None:
        try:
            change: dict[str, Any] = {field: read_minutes(text) if text else None}
        except ValueError:
            raise UsageError(
                "Write a number of minutes, such as 25, or a time like 1h30."
            ) from None
        make_plan(replace(self.view.fitting_choices, **change), self.view.profile)  # it may refuse
        self._choose(**change)

    def _set_wake_by(self, text: str) -> None:
        if text:
            minutes_until(text, self.view.now_at)
        self.dashboard.change_view(wake_by=text or None)

    def _marked(self) -> str:
        return list(OPTIONS)[self._list.highlighted or 0]


def _store(choices: Choices) -> Profile:
    from napterm.history.archive import with_archive
    from napterm.history.settings import check_profile

    def edit(profile: Profile) -> Profile:
        check_profile(changed := with_choices(profile, choices))
        return changed

    return with_archive(lambda archive: archive.edit_profile(None, edit))[0]
