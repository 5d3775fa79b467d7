"""The `button` kind: any key of one Linux input device, such as a Bluetooth shutter remote."""

import math
from contextlib import closing

import numpy as np

from napterm.model.samples import BUTTON_EVERY_S, HELD, UP, Button
from napterm.sources.link import Link
from napterm.sources.transport.input_devices import InputDevice, find_device
from napterm.sources.transport.keys import PRESS, RELEASE, KeyEvent, Keys

_BOUNCE_S = 0.05  # a shorter gap does not end a press
_TWIN_S = 0.18  # keys that go down this soon after the first belong to the same press
_IDLE_S = 45.0  # a remote that leaves after this long without use has dozed off
_WAKING_S = 1.5  # a press this soon after a remote's return is the one that woke it
_SETTLING_S = 3.0  # a new node is root's alone until udev has seen to it
_LOOK_S, _LOOK_WHILE_AWAY_S = 1.0, 0.25
_INSTANT_S = 0.001

_STUCK = "One of its keys is down already. Let go of it, or take it out from under you."
_NO_WRITER = "{} is not there, or nothing writes to it. Plug it in, or see `napterm scan`."
_AWAY = "It is not connected. Press it to wake it, check its battery, or plug it in."


class Presses:
    """Merges the keys of all nodes into one button, and emits its state."""

    def __init__(self, link: Link) -> None:
        self.used_s = -math.inf
        self._link = link
        self._down: set[tuple[str, int]] = set()
        self._stale: set[tuple[str, int]] = set()  # down, but not seen going down
        self._pressed_s: float | None = None
        self._released_s = self._emitted_s = self._woke_s = -math.inf
        self._echo = False  # the press is the one that woke the remote, which has been counted

    @property
    def stuck(self) -> bool:
        return bool(self._stale) and self._pressed_s is None

    @property
    def due_s(self) -> float:
        """When a press whose keys are all up is over, unless one comes down again."""
        if self._pressed_s is None or self._down:
            return math.inf
        return max(self._released_s + _BOUNCE_S, self._pressed_s + _TWIN_S)

    def take(self, events: list[KeyEvent], alive: set[str], now_s: float) -> None:
        self._settle(now_s)
        for node, code, value in events:
            key = (node, code)
            self.used_s = now_s
            if value == PRESS:
                self._press(key, now_s)
            elif value == RELEASE:
                self._let_go(key, now_s)
            elif key not in self._down:
                self._stale.add(key)
        for key in self._down | self._stale:
            if key[0] not in alive:
                self._let_go(key, now_s)

    def wake(self, now_s: float) -> None:
        """Only a press brings a dozing remote back, and that press is often lost."""
        self.used_s = self._woke_s = now_s
        self._emit(HELD, now_s)
        self._emit(UP, now_s)

    def beat(self, now_s: float, *, at_once: bool) -> float:
        """Repeat the state if it is time to. Returns when it will be time again."""
        if self.stuck or self.due_s < math.inf:
            return math.inf
        if at_once or now_s >= self._emitted_s + BUTTON_EVERY_S:
            self._emit(HELD if self._down and not self._echo else UP, now_s)
        return self._emitted_s + BUTTON_EVERY_S

    def end(self, now_s: float) -> None:
        self.take([], set(), now_s)
        self._settle(math.inf)

    def _press(self, key: tuple[str, int], now_s: float) -> None:
        self._down.add(key)
        self._stale.clear()
        if self._pressed_s is None:
            self._pressed_s = now_s
            self._echo, self._woke_s = now_s - self._woke_s < _WAKING_S, -math.inf
            if not self._echo:
                self._emit(HELD, now_s)

    def _let_go(self, key: tuple[str, int], now_s: float) -> None:
        self.used_s = now_s
        if key in self._down:
            self._released_s = now_s
        elif self._pressed_s is None:
            self._woke_s = -math.inf  # the waking press has ended, so the next is a new one
        self._down.discard(key)
        self._stale.discard(key)

    def _settle(self, now_s: float) -> None:
        if self._pressed_s is not None and now_s >= self.due_s:
            self._pressed_s = None
            if not self._echo:
                self._emit(UP, self._released_s)

    def _emit(self, state: float, time_s: float) -> None:
        self._emitted_s = max(time_s, self._emitted_s + _INSTANT_S)
        self._link.emit([Button(np.array([self._emitted_s]), np.array([state]), self._link.source)])


async def run(link: Link) -> None:
    """Outlasts the device's comings and goings, since a pause between attempts loses presses."""
    presses = Presses(link)
    device: InputDevice | None = None
    here = wireless = False
    looked_s = unlisted_s = -math.inf
    with closing(Keys(grab=True)) as keys:
        try:
            while True:
                now_s = link.clock.now()
                if not here or now_s >= looked_s + _LOOK_S:
                    device, looked_s = find_device(link.address), now_s
                    keys.follow(device.nodes if device else ())
                events = keys.read()
                was_here, here = here, bool(keys.alive)
                if here and not was_here and device:
                    link.name, wireless = link.name or device.name, device.bluetooth
                    link.opened(None)
                    if link.dozing:
                        presses.wake(now_s)
                presses.take(events, keys.alive, now_s)

                if was_here or not device:
                    unlisted_s = now_s
                idle = wireless and now_s - presses.used_s >= _IDLE_S
                dozing = link.dozing or (was_here and idle)
                link.dozing = dozing and not here and now_s - unlisted_s < _SETTLING_S
                next_s = looked_s + (_LOOK_S if here else _LOOK_WHILE_AWAY_S)
                if here or link.dozing:
                    link.advice = _STUCK if presses.stuck else None
                    at_once = here and not was_here
                    next_s = min(next_s, presses.due_s, presses.beat(now_s, at_once=at_once))
                else:
                    presses.end(now_s)
                    link.away(keys.problem or _absence(link.address))
                await keys.wait((next_s - now_s) / link.clock.speed)
        finally:
            link.dozing = False
            presses.end(link.clock.now())


def _absence(address: str) -> str:
    return _NO_WRITER.format(address) if address.startswith("/") else _AWAY
