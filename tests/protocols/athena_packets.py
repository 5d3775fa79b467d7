"""Made-up Muse S Athena packets, and capture files of them."""

import struct
from datetime import UTC, datetime
from itertools import count, islice

SIZES = {0x11: 28, 0x12: 28, 0x34: 30, 0x35: 40, 0x36: 40, 0x47: 36, 0x53: 24, 0x88: 20, 0x98: 20}
UUID = "273e0013-4c4d-454d-96be-f03bac821358"
STARTED_AT = 1_700_000_000
# TP9, AF7, AF8, TP10 and the four spare inputs, in counts from the middle of the range
LEVELS = (40, 130, 0, 30, 1, 2, 3, 4)


def block(tag, counter=0, data=b""):
    return bytes([tag, counter % 256, 9, 9, 9]) + data.ljust(SIZES[tag], b"\x11")


def packet(*blocks):
    body = b"".join(blocks)
    return bytes([9 + len(body)]) + bytes(8) + body


def eeg(counter, channels=4, levels=lambda sample: LEVELS):
    size = 16 // channels
    rows = [levels(counter * size + sample)[:channels] for sample in range(size)]
    values = [8192 + level for row in rows for level in row]
    number = sum(value << 14 * place for place, value in enumerate(values))
    return block(0x11 if channels == 4 else 0x12, counter, number.to_bytes(28, "little"))


def motion(counter):
    return block(0x47, counter, struct.pack("<6h", 0, -8192, 16384, 7, 8, 9) * 3)


def battery(charge, tag=0x98):
    return block(tag, 0, charge.to_bytes(2, "little"))


def stream(channels=4, **options):
    """A notification of several packets for each 1/16 s, with 64% of battery."""
    for tick in count():
        blocks = [eeg(tick * channels + n, channels, **options) for n in range(channels)]
        moves = [motion(n) for n in range(tick * 13 // 12, (tick + 1) * 13 // 12)]
        optics = [block(tag) for tag in (0x34, 0x35, 0x36, 0x53)]
        yield (
            packet(*optics, *blocks[:2])
            + packet(*blocks[2:])
            + packet(*moves, battery(64 * 256, 0x88))
        )


def capture(seconds, **options):
    """Its lines, which arrive with some jitter."""
    lines = []
    for tick, notification in enumerate(islice(stream(**options), seconds * 16), 1):
        when = datetime.fromtimestamp(STARTED_AT + tick / 16 + tick % 3 * 0.01, UTC)
        lines.append(f"{when.isoformat()}\t{UUID}\t{notification.hex()}\n")
    return lines
