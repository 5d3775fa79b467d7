"""The `muse` kind: a Muse 2, Muse S or Muse S Athena headband."""

from contextlib import suppress
from functools import partial
from itertools import count

from napterm.protocols import athena
from napterm.protocols.muse import ELECTRODES, Channel, MuseDecoder, command
from napterm.sources.link import Link
from napterm.sources.transport import gatt
from napterm.sources.transport.connection import BATCH_S
from napterm.sources.transport.errors import DeviceError
from napterm.sources.transport.waiting import uninterrupted

# Commands, each with the pause after it. `p21` is the preset of four electrodes and no pulse
# sensor, `s` asks for status, `v6` for the version, `d` and `dc001` start, and `L1` cuts the delay.
_START = (("h", 0), ("p21", 0), ("s", 0), ("d", 0))
_ATHENA_START = (
    *((text, 0.2) for text in ("v6", "s", "h", "p21", "s")),
    *(("dc001", 0.05), ("dc001", 0.1), ("L1", 0.3), ("s", 0)),
)
_HALT, _KEEP_ALIVE = "h", "k"
_KEEP_ALIVE_EVERY_S = 10.0
_HALT_LIMIT_S = 2.0
_SILENT_AFTER_S = 5.0

_NOT_A_MUSE = "It does not answer as a Muse does. Check the address with `napterm scan`."
_UNREADABLE = (
    "It sends packets that napterm cannot read. Try another Bluetooth adapter, in case this one "
    "cuts them short, or a newer napterm, in case its firmware has changed."
)


async def run(link: Link) -> None:
    async with gatt.connect(link) as session:
        is_athena = session.has(Channel.ATHENA.uuid)
        needed = (Channel.CONTROL,) if is_athena else (Channel.CONTROL, *ELECTRODES)
        if not all(session.has(channel.uuid) for channel in needed):
            raise DeviceError(_NOT_A_MUSE)
        link.opened(_SILENT_AFTER_S)
        decoder = athena.AthenaDecoder(link.source) if is_athena else MuseDecoder(link.source)
        # Presets fail without a listener on the control channel, so that comes first.
        others = athena.DATA if is_athena else (Channel.MOTION, Channel.TELEMETRY)
        for channel in (*needed, *others):
            if session.has(channel.uuid):
                await session.subscribe(channel.uuid, partial(decoder.feed, channel))
        try:
            for text, pause_s in _ATHENA_START if is_athena else _START:
                await _send(session, text)
                if pause_s:
                    await session.wait(pause_s)
            await _stream(link, session, decoder)
        finally:
            with suppress(*gatt.FAILURES):
                await uninterrupted(_send(session, _HALT), _HALT_LIMIT_S)


async def _stream(
    link: Link, session: gatt.Session, decoder: MuseDecoder | athena.AthenaDecoder
) -> None:
    for batch in count(1):
        await session.wait(BATCH_S)
        link.emit(decoder.take(link.clock.now()))
        link.eeg_quality, link.battery_percent = decoder.quality, decoder.battery_percent
        if isinstance(decoder, athena.AthenaDecoder):
            link.advice = _UNREADABLE if decoder.unread and not decoder.inputs else None
        elif batch % round(_KEEP_ALIVE_EVERY_S / BATCH_S) == 0:
            await _send(session, _KEEP_ALIVE)


async def _send(session: gatt.Session, text: str) -> None:
    await session.write(Channel.CONTROL.uuid, command(text), response=False)
