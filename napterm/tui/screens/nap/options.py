"""How the next nap is timed."""

from dataclasses import replace
from typing import Any

from textual import on
from textual.app import ComposeResult
from textual.containers import Middle, Vertical
from textual.content import Content
from textual.widgets import OptionList

from napterm.control.deadline import minutes_until
from napterm.errors import UsageError
from napterm.model.naps import make_plan
from napterm.model.sleeper import DETECTORS
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.nap.options import OPTIONS, explanation, option_rows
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
            self._choose(detector=after, tap_mode=False, check_ins=None, hold=None)
        elif option == "smart_wake":
            self._choose(smart_wake=not plan.smart_wake)
        elif option == "check_ins":
            if self.view.choices.check_ins is False and self.view.profile.check_ins is None:
                self._choose(check_ins=None)
            else:
                self._choose(check_ins=not plan.check_ins, hold=None, detector=None)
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
            change: dict[str, Any] = {field: float(text.replace(",", ".")) if text else None}
        except ValueError:
            raise UsageError("Write a number of minutes, such as 25.") from None
        make_plan(replace(self.view.fitting_choices, **change), self.view.profile)  # it may refuse
        self._choose(**change)

    def _set_wake_by(self, text: str) -> None:
        if text:
            minutes_until(text, self.view.now_at)
        self.dashboard.change_view(wake_by=text or None)

    def _marked(self) -> str:
        return list(OPTIONS)[self._list.highlighted or 0]
