"""How the next nap is timed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from textual.app import ComposeResult
from textual.containers import Middle, Vertical
from textual.content import Content
from textual.widgets import OptionList

from napterm.control.deadline import minutes_until
from napterm.device_kinds import ACCURACY
from napterm.errors import UsageError
from napterm.model.naps import LIMIT_MARGIN_MIN, SMART_WAKE_UP_TO_MIN, Choices, make_plan
from napterm.model.sleeper import DETECTORS
from napterm.tui.drawing.lines import Line, wrapped
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.footer import KeyFooter

# Each option's key, name and meaning.
_OPTIONS = {
    "length": ("m", "Minutes of sleep", "They count from when you fall asleep."),
    "limit": (
        "l",
        "Limit",
        "The alarm rings this long after the start, whatever the sensors say. "
        f"Left empty, it is the nap and {LIMIT_MARGIN_MIN} minutes.",
    ),
    "by": ("b", "Wake by", "A time of day, such as 14:30, to use as the limit."),
    "detector": ("d", "Detector", ""),
    "smart_wake": (
        "w",
        "Smart wake",
        "Rings early when deep sleep is near, to spare you its grogginess. "
        f"Unless you choose, it is on for naps up to {SMART_WAKE_UP_TO_MIN} minutes.",
    ),
    "tap_mode": (
        "t",
        "Tap mode",
        "Tap Space now and then, eyes shut. When the taps stop, you are asleep. " + ACCURACY["tap"],
    ),
}
_DETECTORS = {
    "fusion": "Weighs every signal there is, and keeps revising when sleep began. The best choice.",
    "classic": "Waits for heart rate to stay under a threshold. It misses most real sleep.",
    "hrv": "Waits for heart-rate variability to rise while you lie still. Needs beat intervals.",
    "stillness": "Waits for ten minutes of lying still. Needs an accelerometer.",
}


class OptionsScreen(LiveScreen):
    BINDINGS = bindings_for("options")
    heading = "Options"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (66, "-wide")]  # noqa: RUF012

    def __init__(self, start: Callable[[], None]) -> None:
        super().__init__()
        self._start = start
        self._list = OptionList(*_OPTIONS, compact=True, classes="menu")
        self._rows: list[Content] = []

    def compose(self) -> ComposeResult:
        yield self.top_bar()
        with Middle(), Vertical(id="options") as box:
            box.border_title = "The next nap"
            yield self._list
            yield Canvas(self._explain, id="explanation")
        yield KeyFooter()

    def outlived(self) -> bool:
        return not self.view.idle

    def show(self) -> None:
        super().show()
        rows = [
            Content(f" {key}  {name:18}{value}")
            for (key, name, _), value in zip(_OPTIONS.values(), self._values(), strict=True)
        ]
        if rows != self._rows:
            self._rows = rows
            for index, row in enumerate(rows):
                self._list.replace_option_prompt_at_index(index, row)

    def on_option_list_option_highlighted(self) -> None:
        self.show()

    def on_option_list_option_selected(self) -> None:
        self.action_change()

    def action_start(self) -> None:
        self.dismiss()
        self._start()

    def action_change(self, option: str | None = None) -> None:
        option = option or self._marked()
        self._list.highlighted = list(_OPTIONS).index(option)
        plan = self.view.plan
        if option == "length":
            self._ask(option, lambda text: {"choices": self._with_minutes("nap_min", text)})
        elif option == "limit":
            self._ask(option, self._parse_limit)
        elif option == "by":
            self._ask(option, self._parse_wake_by)
        elif option == "detector":
            after = DETECTORS[(DETECTORS.index(plan.detector) + 1) % len(DETECTORS)]
            self._choose(detector=after, tap_mode=False)
        elif option == "smart_wake":
            self._choose(smart_wake=not plan.smart_wake)
        else:
            self._choose(tap_mode=not plan.tap_mode, detector=None)

    def _choose(self, **changes: Any) -> None:
        self.dashboard.change_view(choices=replace(self.view.choices, **changes))

    def _ask(self, option: str, parse: Callable[[str], dict[str, Any]]) -> None:
        _, name, meaning = _OPTIONS[option]
        self.app.push_screen(
            Ask(name, meaning, parse), lambda changes: self.dashboard.change_view(**changes or {})
        )

    def _with_minutes(self, field: str, text: str) -> Choices:
        try:
            change: dict[str, Any] = {field: float(text.replace(",", ".")) if text else None}
        except ValueError:
            raise UsageError("Write a number of minutes, such as 25.") from None
        choices = replace(self.view.choices, **change)
        make_plan(choices, self.view.profile)  # refuses what the engine would
        return choices

    def _parse_limit(self, text: str) -> dict[str, Any]:
        return {"choices": self._with_minutes("limit_min", text), "wake_by": None}

    def _parse_wake_by(self, text: str) -> dict[str, Any]:
        if text:
            minutes_until(text, self.view.now_at)
        return {"wake_by": text or None}

    def _marked(self) -> str:
        return list(_OPTIONS)[self._list.highlighted or 0]

    def _values(self) -> list[str]:
        plan, wake_by = self.view.plan, self.view.wake_by
        return [
            f"{plan.nap_s / 60:g}",
            "not used" if wake_by else f"{plan.limit_s / 60:g} min",
            self.view.latest_ring() if wake_by else "not set",
            plan.detector,
            "on" if plan.smart_wake else "off",
            "on" if plan.tap_mode else "off",
        ]

    def _explain(self, width: int, height: int) -> list[Line]:
        meaning = _OPTIONS[self._marked()][2] or _DETECTORS[self.view.plan.detector]
        latest = f"Started now, it rings by {self.view.latest_ring()}."
        return [*wrapped(latest, "bold foreground", width), [], *wrapped(meaning, "muted", width)]
