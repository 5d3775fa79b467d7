"""The dashboard with no terminal, on a scripted engine and a stopped clock."""

import asyncio
from contextlib import asynccontextmanager

from textual.events import Key

from napterm.tui.app import NapApp
from napterm.tui.terminal.keyboard import Keyboard
from tests.tui.scripted import IDLE, NOW_AT, ScriptedClient

PHONE, USUAL, LARGE = (40, 20), (80, 24), (160, 50)
_BYTES = {"enter": "\r", "escape": "\x1b", "space": " ", "up": "\x1b[A", "down": "\x1b[B"}


class WatchedApp(NapApp):
    """Keeps its notices and counts its bells, which otherwise pass with time."""

    def __init__(self, client):
        super().__init__(client, clock=lambda: NOW_AT)
        self.said = []
        self.bells = 0

    def notify(self, message, **options):
        self.said.append(message)
        super().notify(message, **options)

    def bell(self):
        self.bells += 1


class User:
    def __init__(self, app, pilot):
        self.app, self.pilot, self.engine = app, pilot, app.dashboard.client

    @property
    def strips(self):
        return self.app.screen._compositor.render_strips()

    @property
    def screen(self):
        return "\n".join(strip.text.rstrip() for strip in self.strips)

    @property
    def words(self):
        """The screen's text, however it is wrapped."""
        return " ".join(self.screen.replace("│", " ").split())

    async def press(self, *keys):
        """One at a time, as a person does."""
        for key in keys:
            await self.send(_BYTES.get(key, key).encode())

    async def type(self, text):
        for letter in text:
            self.app.post_message(Key(letter, letter))
        await self.settle()
        await self.press("enter")

    async def send(self, burst):
        if typed := Keyboard().read(burst, 0, 0):
            self.app.post_message(typed)
        await self.settle()

    async def settle(self):
        for _ in range(3):  # a key leads to an action, and that to a screen
            await self.pilot.pause(0)

    async def until(self, condition):
        try:
            async with asyncio.timeout(30):
                while not condition():
                    await asyncio.sleep(0.005)
        except TimeoutError:
            raise AssertionError(f"It never happened:\n{self.screen}") from None
        await self.settle()

    async def sees(self, words):
        await self.until(lambda: words in self.words)

    async def asked(self, *requests):
        """Wait for these, and check that they are all that the engine has been asked."""
        await self.until(lambda: len(self.engine.requests) >= len(requests))
        assert self.engine.requests == list(requests)


@asynccontextmanager
async def dashboard(status=IDLE, size=USUAL, live=None):
    app = WatchedApp(ScriptedClient(status, live))
    async with app.run_test(size=size) as pilot:
        user = User(app, pilot)
        await user.until(lambda: app.view.heard)
        yield user
