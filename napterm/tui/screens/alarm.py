"""The alarm: it fills the screen, flashes, and rings the terminal's bell."""

from textual.app import ComposeResult

from napterm.control.requests import Snooze
from napterm.model.naps import Phase
from napterm.tui.drawing.big_text import big_text
from napterm.tui.drawing.lines import Line, centred, first_that_fits, gap, middle, wrapped
from napterm.tui.drawing.outcome import why_it_rang
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.footer import KeyFooter

BEAT_S = 1.0  # far slower than the flicker that can set off a seizure


class AlarmScreen(LiveScreen):
    BINDINGS = bindings_for("alarm")

    def __init__(self) -> None:
        super().__init__()
        self._lit = True
        self._advice = ""

    def compose(self) -> ComposeResult:
        yield Canvas(self._paint)
        yield KeyFooter()

    def on_mount(self) -> None:
        self.app.bell()
        self.set_interval(BEAT_S, self._beat)

    def outlived(self) -> bool:
        return self.view.status.phase is not Phase.RINGING

    def action_snooze(self) -> None:
        self.dashboard.send(Snooze())

    def explain_ignored_keys(self) -> None:
        if not self._advice:
            self._advice = "Too fast. Pause, then press one key."
            self.show()

    def _beat(self) -> None:
        self._lit = not self._lit
        self.app.bell()
        self.show()

    def _paint(self, width: int, height: int) -> list[Line]:
        view, status = self.view, self.view.status
        ink, key = "bold primary", "bold reverse primary"
        if self._lit:
            ink, key = key, ink
        label = "" if status.mode == "live" else f" ({status.mode})"
        why = view.trouble or (why_it_rang(view.nap) if view.nap else "")
        dismiss: Line = [(" Enter ", key), (" dismiss", ink)]
        snooze: Line = [(" s ", key), (f" snooze {status.snooze_min:g} min", ink)]
        words: list[Line] = [
            [(f"Wake up. It is {view.time_in(0)}{label}.", ink)],
            *wrapped(why, ink, width - 2),
            [(self._advice, key)],
            first_that_fits(width, [*dismiss, gap(6), *snooze], [*dismiss, gap(2), *snooze]),
        ]
        room = width - 2, height - len(words) - 2
        letters = max(big_text(["WAKE UP"], *room), big_text(["WAKE", "UP"], *room), key=_ink_of)
        lines = middle([*([(row, ink)] for row in letters), [], *words], height)
        lines += [[] for _ in range(height - len(lines))]
        return [
            [(text, style or ink) for text, style in (*centred(line, width), gap(width))]
            for line in lines
        ]


def _ink_of(rows: list[str]) -> int:
    return "".join(rows).count("█")
