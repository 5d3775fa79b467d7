"""The plainest programs that do a like job."""

import sys

BARE_APP_SAYS = "a bare app"
BARE_APP = (
    sys.executable,
    "-c",
    f"""
from textual.app import App
from textual.widgets import Footer, Static

class Bare(App):
    def compose(self):
        yield Static({BARE_APP_SAYS!r})
        yield Footer()

Bare().run()
""",
)
BARE_LOOP = (sys.executable, "-c", "import asyncio, numpy; asyncio.run(asyncio.sleep(1e6))")

_SYNC, _RAW = 0xAA, 0x80


def parse_plainly(data: bytes) -> list[int]:
    """The raw samples in ThinkGear bytes, by a byte-by-byte state machine."""
    raw = []
    syncs, length, payload = 0, -1, bytearray()
    for byte in data:
        if syncs < 2:
            syncs = syncs + 1 if byte == _SYNC else 0
        elif length < 0:
            if byte < _SYNC:
                length = byte
            elif byte > _SYNC:
                syncs = 0
        elif len(payload) < length:
            payload.append(byte)
        else:
            if ~sum(payload) & 0xFF == byte:
                at = 0
                while at + 1 < length:
                    if payload[at] == _RAW:
                        raw.append(int.from_bytes(payload[at + 2 : at + 4], "big", signed=True))
                    at += 2 if payload[at] < 0x80 else 2 + payload[at + 1]
            syncs, length, payload = 0, -1, bytearray()
    return raw
