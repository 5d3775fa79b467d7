"""The alarm: it fills the screen, flashes, and rings the terminal's bell."""

from textual.app import ComposeResult

from napterm.engine.requests import Snooze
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

    def compose(self) -> ComposeResult:
        yield Canvas(self._paint)
        yield KeyFooter()

    def on_mount(self) -> None:
        self.app.bell()
        self.set_interval(BEAT_S, self.app.bell)

    def outlived(self) -> bool:
        return self.view.status.phase is not Phase.RINGING

    def action_snooze(self) -> None:
        self.dashboard.send(Snooze())

    def _paint(self, width: int, height: int) -> list[Line]:
        view, status = self.view, self.view.status
        ink = "bold primary" if int(view.at / BEAT_S) % 2 else "bold reverse primary"
        key = "bold reverse primary" if ink == "bold primary" else "bold primary"
        label = "" if status.mode == "live" else f" ({status.mode})"
        why = view.trouble or (why_it_rang(view.nap) if view.nap else "")
        dismiss: Line = [(" Enter ", key), (" dismiss", ink)]
        snooze: Line = [(" s ", key), (f" snooze {status.snooze_min:g} min", ink)]
        words: list[Line] = [
            [(f"Wake up. It is {view.time_in(0)}{label}.", ink)],
            *wrapped(why, ink, width - 2),
            [],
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
