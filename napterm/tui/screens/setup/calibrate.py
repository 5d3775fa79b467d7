"""Teaches napterm how an accelerometer is worn: lie on the back, then sit up."""

import asyncio
from typing import Literal

from textual.app import ComposeResult

from napterm.control.requests import Calibrate
from napterm.errors import NaptermError
from napterm.model.devices import DeviceSpec
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.setup.devices import calibration
from napterm.tui.keys import bindings_for
from napterm.tui.screens.live import LiveScreen
from napterm.tui.widgets.canvas import Canvas

COUNT_S = 1.0
_COUNTS = 10
_POSES: dict[Literal["back", "upright"], str] = {
    "back": "Lie on your back, and hold still.",
    "upright": "Now sit up straight, and hold still.",
}
_INTRODUCTION = (
    f"Wear the sensor as you will for naps. You get {_COUNTS} seconds to lie on your back, "
    f"and after the bell {_COUNTS} more to sit up."
)


class CalibrateScreen(LiveScreen):
    BINDINGS = bindings_for("calibrate")
    heading = "Posture"

    def __init__(self, dashboard: Dashboard, device: DeviceSpec) -> None:
        super().__init__(dashboard)
        self._device = str(device)
        self._words = "Press Enter to begin", _INTRODUCTION
        self._count: int | None = None
        self._done = False

    def body(self) -> ComposeResult:
        yield Canvas(lambda *size: calibration(*self._words, self._count, *size))

    def outlived(self) -> bool:
        return not self.view.idle

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "next" or self._count is None

    def action_next(self) -> None:
        if self._done:
            self.dismiss()
        else:
            self._count = _COUNTS
            self.run_worker(self._calibrate())

    async def _calibrate(self) -> None:
        try:
            for pose, instruction in _POSES.items():
                for count in range(_COUNTS, 0, -1):
                    self._say(instruction, "", count)
                    await asyncio.sleep(COUNT_S)
                done = await self.dashboard.client.request(Calibrate(self._device, pose))
                self.app.bell()  # someone on their back cannot see the screen
        except (NaptermError, OSError) as error:
            self._say("Press Enter to try again", str(error), None)
        else:
            self._done = True
            self._say("Done", done.message, None)

    def _say(self, heading: str, words: str, count: int | None) -> None:
        self._words, self._count = (heading, words), count
        self.show()
