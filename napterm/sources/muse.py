"""The `muse` kind: a Muse 2 or Muse S headband."""

from contextlib import suppress
from functools import partial
from itertools import count

from napterm.protocols.muse import ELECTRODES, Channel, MuseDecoder, command
from napterm.sources.link import Link
from napterm.sources.transport import gatt
from napterm.sources.transport.connection import BATCH_S
from napterm.sources.transport.errors import DeviceError, UnsupportedError
from napterm.sources.transport.waiting import uninterrupted

# Halt, choose the preset of four electrodes and no pulse sensor, ask for status, start.
_START = ("h", "p21", "s", "d")
_HALT, _KEEP_ALIVE = "h", "k"
_KEEP_ALIVE_EVERY_S = 10.0
_HALT_LIMIT_S = 2.0

_ATHENA = (
    "The Muse S Athena is not supported: it speaks another protocol. Use a Muse 2 or an earlier "
    "Muse S."
)
_NOT_A_MUSE = "It does not answer as a Muse does. Check the address with `napterm scan`."


async def run(link: Link) -> None:
    decoder = MuseDecoder(link.source)
    async with gatt.connect(link) as session:
        if session.has(Channel.ATHENA.uuid):
            raise UnsupportedError(_ATHENA)
        if not all(session.has(channel.uuid) for channel in (Channel.CONTROL, *ELECTRODES)):
            raise DeviceError(_NOT_A_MUSE)
        link.opened(silent_after_s=5.0)
        # Nothing reads the control channel's replies, but presets fail without a listener.
        for channel in (Channel.CONTROL, *ELECTRODES, Channel.MOTION, Channel.TELEMETRY):
            if session.has(channel.uuid):
                await session.subscribe(channel.uuid, partial(decoder.feed, channel))
        try:
            for text in _START:
                await _send(session, text)
            for batch in count(1):
                await session.wait(BATCH_S)
                link.emit(decoder.take(link.clock.now()))
                link.eeg_quality, link.battery_percent = decoder.quality, decoder.battery_percent
                if batch % round(_KEEP_ALIVE_EVERY_S / BATCH_S) == 0:
                    await _send(session, _KEEP_ALIVE)
        finally:
            with suppress(*gatt.FAILURES):
                await uninterrupted(_send(session, _HALT), _HALT_LIMIT_S)


async def _send(session: gatt.Session, text: str) -> None:
    await session.write(Channel.CONTROL.uuid, command(text), response=False)
