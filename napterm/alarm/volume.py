"""Turns outputs up for the alarm, and back afterwards."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import msgspec

from napterm.alarm import controls, outputs
from napterm.alarm.controls import Control
from napterm.alarm.outputs import Output

_DISK_S = 0.3
_Before = dict[str, tuple[Control, ...]]


class Volume:
    """How things were is also kept in `file`, for the next engine if this one is killed."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._before: _Before = {}
        self._lock = asyncio.Lock()
        with suppress(OSError, ValueError, msgspec.DecodeError):
            self._before = msgspec.json.decode(file.read_bytes(), type=_Before)

    async def turn_up(self, speakers: Iterable[Output], least: float) -> bool:
        """Unmute them, at `least` or more. True if any needed it."""

        def low(control: Control) -> bool:
            return control.volume is not None and control.volume < least - 0.02

        quiet = {_key(o): o for o in speakers if any(c.muted or low(c) for c in o.controls)}
        async with self._lock:
            if quiet.keys() - self._before.keys():
                self._before = {key: o.controls for key, o in quiet.items()} | self._before
                await self._save()
            for control in (control for output in quiet.values() for control in output.controls):
                await controls.turn_to(control, least if low(control) else None)
        return bool(quiet)

    async def put_back(self) -> None:
        """An output that has gone is forgotten. One that does not answer is tried the next time."""
        async with self._lock:
            if not self._before or not (found := (await outputs.survey()).outputs):
                return
            left: _Before = {}
            for key, output in {_key(output): output for output in found}.items():
                owners = {(c.program, c.name): c.owner for c in output.controls}  # ids change
                for control in self._before.get(key, ()):
                    owner = owners.get((control.program, control.name))
                    if not (owner and await controls.put_back(replace(control, owner=owner))):
                        left[key] = self._before[key]
            self._before = left
            await self._save()

    async def _save(self) -> None:
        def write(before: _Before) -> None:
            if before:
                self._file.write_bytes(msgspec.json.encode(before))
            else:
                self._file.unlink()

        with suppress(OSError):  # a full or stalled disk must not keep the speaker muted
            async with asyncio.timeout(_DISK_S):
                await asyncio.to_thread(write, self._before)


def _key(output: Output) -> str:
    return output.card or output.device
