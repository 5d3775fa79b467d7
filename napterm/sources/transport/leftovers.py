"""Ends the Bluetooth links of an engine that was killed.

BlueZ keeps a link after its owner has died, and a Polar H10 then streams until its cell is flat.
So each link is noted as an empty file while it lasts, and the next engine ends those still noted.
"""

import asyncio
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from napterm import paths
from napterm.sources.transport import bluez
from napterm.sources.transport.waiting import in_thread, uninterrupted

_DISK_LIMIT_S = 1.0


async def note(address: str) -> None:
    await _on_disk(lambda: (paths.private_dir(_folder()) / address).touch())


async def strike_out(address: str) -> None:
    await _on_disk((_folder() / address).unlink)


def noted() -> list[str]:
    try:
        return os.listdir(_folder())
    except OSError:
        return []


async def end(addresses: list[str], radio: asyncio.Lock) -> None:
    async with radio:
        for address in addresses:
            await bluez.disconnect(address)
            await strike_out(address)


def _folder() -> Path:
    return paths.data_dir() / "open-links"


async def _on_disk(change: Callable[[], None]) -> None:
    """A full or stuck disk must not cost a sensor."""
    with suppress(OSError):
        await uninterrupted(in_thread(change), _DISK_LIMIT_S)
